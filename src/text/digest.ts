import { createHash } from "node:crypto";

/** SHA-256 in hex, or its first `length` digits. Stored formats hold these, so the algorithm can't change. */
export function sha256(content: string | Buffer, length?: number): string {
  return createHash("sha256").update(content).digest("hex").slice(0, length);
}
