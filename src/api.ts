// The library's types. This file imports nothing, so that the package's declarations stand alone.
import type { Report } from "./report/index.js";

export type RunOptions = {
  /** Any folder of the checkout. */
  root: string;
  request: string;
  /** Scripts that replace the configured or detected tests. `false` runs none. */
  test?: string | readonly string[] | false;
  /** Test the change, then restore the tree. */
  dryRun?: boolean;
  /** Asked whether to keep a tested change. `true` with nobody to ask makes the run a preview. */
  confirm?: boolean | ((report: Report) => boolean | Promise<boolean>);
  commit?: boolean;
  /** Globs: the only files that the change may write. */
  files?: string | readonly string[];
  integrate?: "auto" | "model" | "local";
  repairs?: number;
  sandbox?: "auto" | "required" | "off";
  /** These four default to `SUTURE_MODEL`, `SUTURE_INTEGRATE_MODEL`, `OPENAI_BASE_URL` and `OPENAI_API_KEY`. */
  model?: string;
  integrateModel?: string;
  baseUrl?: string;
  apiKey?: string;
  /** A file to write every call, retrieval, placement and check to, as JSON lines. */
  trace?: string;
  /** Aborting rolls the change back, and the run rejects with the signal's reason. */
  signal?: AbortSignal;
};
