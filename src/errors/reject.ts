import type { Reject, RejectReason } from "../api.js";

export type { Reject, RejectReason };

export type Refusal = { ok: false; rejects: Reject[] };
export type Result<Fields extends object = object> = ({ ok: true } & Fields) | Refusal;

export function refuse(
  reason: RejectReason,
  message: string,
  details: Omit<Reject, "reason" | "message"> = {},
): Refusal {
  return { ok: false, rejects: [{ reason, message, ...details }] };
}
