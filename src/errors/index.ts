export { codeOf, Fault, messageOf, UsageError } from "./faults.js";
export { type Refusal, type Reject, type RejectReason, type Result, refuse } from "./reject.js";
