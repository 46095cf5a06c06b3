export type { Check, Diagnostic, FailingTest } from "../api.js";
