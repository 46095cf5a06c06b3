export type RejectReason =
  | "not-found"
  | "ambiguous"
  | "already-applied"
  | "malformed"
  | "placeholder"
  | "syntax"
  | "denied"
  | "stale"
  | "too-large"
  | "diagnostics"
  | "tests"
  | "command"
  | "budget";

/** An expected failure: the change was not good enough. */
export type Reject = {
  reason: RejectReason;
  /** The cause and the remedy, as plain text. The first line stands alone. */
  message: string;
  path?: string;
  /** Lines, counted from 1, where the edit fits or nearly fits. */
  candidates?: number[];
  /** What the model wrote, so that it is not lost. */
  code?: string;
};

export type Refusal = { ok: false; rejects: Reject[] };
export type Result<Fields extends object = object> = ({ ok: true } & Fields) | Refusal;

export function refuse(
  reason: RejectReason,
  message: string,
  details: Omit<Reject, "reason" | "message"> = {},
): Refusal {
  return { ok: false, rejects: [{ reason, message, ...details }] };
}
