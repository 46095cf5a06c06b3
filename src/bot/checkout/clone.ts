import { existsSync } from "node:fs";
import { join } from "node:path";
import { tryGit } from "../../git/index.js";
import { readSettings, type Setting, type Store } from "./store.js";

// In these, not every file or object is on disk, or git keeps its state in a form that a loan does not save.
const unusual =
  /^(core\.(sparsecheckout|splitindex|worktree)|remote\..*\.promisor|extensions\.(partialclone|refstorage|objectformat))$/;

/** What a folder can lend, if it is an ordinary clone and not of some other repository than `url`. */
export async function inspectClone(root: string, url: string): Promise<Store["seed"]> {
  const gitDir = join(root, ".git");
  if (!existsSync(join(gitDir, "index"))) return undefined;
  const [settings, head] = await Promise.all([readSettings(root), tryGit(root, ["rev-parse", "--verify", "HEAD"])]);
  const origin = settings.find(([key]) => key === "remote.origin.url")?.[1] ?? "";
  const nameIn = (address: string) =>
    address
      .toLowerCase()
      .replace(/\.git$/, "")
      .split("/")
      .slice(-2)
      .join("/");
  const foreign = /^https?:/.test(origin) && nameIn(origin) !== nameIn(url);
  if (head.code !== 0 || foreign || settings.some(([key, value]) => unusual.test(key) && value !== "false"))
    return undefined;
  return {
    objects: join(gitDir, "objects"),
    head: head.stdout.toString().trim(),
    history: existsSync(join(gitDir, "shallow")) ? "shallow" : "whole",
  };
}

/** The clone's own configuration file, less the ways in which actions/checkout and others keep a token in it. */
export async function configWithoutCredentials(root: string): Promise<string> {
  const secret = ([key, value]: Setting) =>
    /\.extraheader$|^include(if)?\.|^credential\.|^core\.sshcommand$|:\/\/[^/]*@/.test(key) ||
    /^(bearer|basic) /i.test(value);
  const quote = (text: string) => `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  const lines = (await readSettings(root, "--local"))
    .filter((setting) => !secret(setting))
    .map(([key, value]) => {
      const [, section, subsection, name] = /^([^.]+)(?:\.(.*))?\.([^.]+)$/.exec(key) ?? [];
      const header = subsection === undefined ? section : `${section} ${quote(subsection)}`;
      return `[${header}]\n\t${name} = ${quote(value.replace(/(:\/\/)[^/\s]*@/, "$1"))}\n`;
    });
  return lines.join("");
}
