import { writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import type { Check } from "../../api.js";
import { type ChangeSet, type FileChange, readFileState } from "../../change/index.js";
import { sha256 } from "../../text/index.js";
import type { Context, StepResult } from "./context.js";
import { explain } from "./explain.js";

const lockFiles = `package-lock.json npm-shrinkwrap.json pnpm-lock.yaml yarn.lock bun.lock uv.lock poetry.lock
  Pipfile.lock go.sum Cargo.lock Gemfile.lock composer.lock packages.lock.json`.split(/\s+/);

const manifests =
  /^(package\.json|pnpm-workspace\.yaml|bun\.lockb|\.yarnrc\.yml|pyproject\.toml|setup\.(py|cfg)|Pipfile|.*(requirements|constraints).*\.(txt|in)|go\.(mod|work)|Cargo\.toml|pom\.xml|.*\.gradle(\.kts)?|.*\.versions\.toml|gradle.*\.(properties|lockfile)|.*\.((cs|fs|vb)proj|slnx?)|Directory\..*\.props|Gemfile|.*\.gemspec|composer\.json)$/;

function isManifest({ path }: FileChange): boolean {
  const name = posix.basename(path);
  return manifests.test(name) || lockFiles.includes(name) || /(^|\/)requirements\/.*\.txt$/.test(path);
}

/** Whether a change makes `setup` run again. */
export function changesDependencies(changes: ChangeSet): boolean {
  return changes.some(isManifest);
}

export type Installer = ReturnType<typeof createInstaller>;

/** Keeps what is installed in step with the manifests of whatever is staged. */
export function createInstaller(context: Context, scripts: readonly string[], afterInstall: () => Promise<void>) {
  let installed: { fingerprint: string; result: StepResult } | undefined;

  async function install(): Promise<StepResult> {
    const checks: Check[] = [];
    for (const script of scripts) {
      context.emit({ kind: "progress", stage: "setup", text: "Installing dependencies" });
      const execution = await context.runner.run("setup", script);
      checks.push(execution.check);
      if (execution.check.status === "passed") continue;
      const remedy = changesDependencies(context.transaction.staged)
        ? 'It ran again because the change edits a manifest. A lock file must be updated with it, by a command that the "commands" setting allows.'
        : 'That was on the untouched tree. Mend it, or set "setup" in .github/suture.yml to what this project needs.';
      return { checks, rejects: [{ reason: "command", message: explain(context, execution, "The set-up", remedy) }] };
    }
    return { checks };
  }

  /** Runs `setup`, unless it last ran for these very manifests. */
  async function ensure(): Promise<StepResult> {
    const fingerprint = fingerprintOf(context.transaction.staged);
    if (scripts.length === 0) return {};
    if (installed?.fingerprint === fingerprint) return installed.result.rejects ? installed.result : {};
    installed = undefined;
    const result = await install();
    await afterInstall();
    installed = { fingerprint, result };
    return result;
  }

  return {
    ensure,

    /** Something else may have installed packages, so what is there is no longer known. */
    forget() {
      installed = undefined;
    },

    /** As `ensure`, and a lock file that `setup` updates joins the change: it is a part of what gets tested. */
    async ensureFor(changes: ChangeSet): Promise<StepResult> {
      if (scripts.length === 0 || !changesDependencies(changes)) return ensure();
      const locks = await lockFilesBeside(context, changes);
      const result = await ensure();
      const updated: FileChange[] = [];
      for (const { path, before } of locks) {
        const after = await readFileState(context.root, path);
        if (!after || after.mode === "120000" || after.bytes.equals(before.bytes)) continue;
        // Put back, so that the transaction is the one to write it and can take it back.
        writeFileSync(join(context.root, path), before.bytes);
        if ((await context.workspace.checkWrite(path, { by: "command" })).ok) updated.push({ path, before, after });
      }
      if (updated.length === 0 || result.rejects) return result;
      const whole = [...changes, ...updated];
      const staged = await context.transaction.stage(whole);
      installed = { fingerprint: fingerprintOf(whole), result };
      return staged.ok ? { ...result, changes: whole } : { ...result, rejects: staged.rejects };
    },
  };
}

async function lockFilesBeside({ root }: Context, changes: ChangeSet) {
  const folders = new Set([".", ...changes.filter(isManifest).map(({ path }) => posix.dirname(path))]);
  const paths = [...folders].flatMap((folder) => lockFiles.map((name) => posix.join(folder, name)));
  const found = await Promise.all(
    paths
      .filter((path) => !changes.some((change) => change.path === path))
      .map(async (path) => ({ path, before: await readFileState(root, path) })),
  );
  return found.flatMap(({ path, before }) => (before && before.mode !== "120000" ? [{ path, before }] : []));
}

function fingerprintOf(changes: ChangeSet): string {
  const digest = ({ after }: FileChange) => after && sha256(after.bytes);
  return changes
    .filter(isManifest)
    .map((change) => `${change.path} ${digest(change)}`)
    .sort()
    .join("\n");
}
