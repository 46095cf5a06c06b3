import type { Config, SandboxMode } from "../config/index.js";
import type { Patience } from "../github/index.js";
import type { ModelSettings } from "../model/index.js";
import type { SessionOptions } from "../pipeline/index.js";
import type { Annotation, Report } from "../report/index.js";

export type Log = { info(message: string): void; warn(message: string): void };

/** What it takes to answer a command. */
export type Messenger = {
  /** Asked before every request, so a host that renews its token only has to cache it. */
  token(): Promise<string>;
  apiUrl: string;
  serverUrl: string;
  /** Derived from `apiUrl` when absent. */
  graphqlUrl?: string;
  /** The account that the token posts as, such as `suture[bot]`. Found out when absent. */
  login?: string;
  /** The same each time one event is handled: a delivery's id, or a workflow run's. */
  key: string;
  /** A page with this run's log. */
  runUrl?: string;
  patience?: Partial<Patience>;
  log: Log;
};

/** What it takes to carry a command out. */
export type Host = Messenger & {
  /** Called when the tests are over and publishing begins. */
  renewToken?(): void;
  /** For a command that was already answered in full. One whose commit has landed is never done again. */
  onRepeat: "skip" | "redo";
  folders: {
    /** For this command alone; checkouts are made in it. The host removes it afterwards. */
    scratch: string;
    /** This repository's fetched git objects. It may be kept, shared by running commands, and deleted when idle. */
    store: string;
    /** A clone to run the tests in, for the sake of what is installed there. It is put back as it was. */
    clone?: string;
  };
  model?: ModelSettings;
  sandbox: SandboxMode;
  isolation?: SessionOptions["isolation"];
  /** Values to mask besides the token and the model's key. */
  secrets?: readonly string[];
  /** The last word on the repository's configuration: the Action's inputs, or what is left of a daily budget. */
  configure?(config: Config): Config;
  /** Whether a click on a check run's button reaches this host. */
  buttons?: boolean;
  /** One half of the split set-up, and the file that joins the two. */
  split?: { half: "propose" | "publish"; proposal: string };
  /** Stops the work. The comment then says that the run was interrupted. */
  signal?: AbortSignal;
  /** Its words for that, if the host takes the command up again by itself. */
  interruptedNotice?: string;
};

export type Handled =
  | { outcome: "ignored"; reason: string }
  | {
      outcome: Report["outcome"];
      /** Masked. It holds the commit and the token usage. */
      report: Report;
      pullRequest: number | null;
      markdown: string;
      /** Those that no check run took. */
      annotations: Annotation[];
      /** The signal stopped it. Handling it again picks it up in the same comment. */
      interrupted: boolean;
      /** False when there is a comment to write and GitHub would not take it. */
      answered: boolean;
    };
