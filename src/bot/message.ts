import type { Report } from "../report/index.js";
import { firstLine, stripControls } from "../text/index.js";
import type { Context } from "./context.js";

const subjectCharacters = 100;
const closingKeyword = /\b(close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+(?=(?:[\w.-]+\/[\w.-]+)?#\d|GH-\d|https?:)/gi;
const skipsChecks = /\[(?:skip ci|ci skip|no ci|skip actions|actions skip)\]/gi;

/** A model's summary as a commit's subject or a pull request's title: it closes nothing, pings nobody, skips no check. */
export function subjectOf(summary: string): string {
  const line = firstLine(stripControls(summary))
    .replace(skipsChecks, (marker) => `(${marker.slice(1, -1)})`)
    .replace(closingKeyword, "$1 issue ")
    .replace(/(?<![\w`])@[\w/-]+/g, "`$&`")
    .trim();
  const characters = [...line];
  if (characters.length > subjectCharacters) return `${characters.slice(0, subjectCharacters - 1).join("")}…`;
  return line || "Apply the requested change";
}

/** `undoes` is the key in the commit that this one reverts. `green` outlives the run that saw the tests pass. */
export type Trailers = { key?: string; undoes?: string; green?: boolean };

export const passedItsTests = ({ checks }: Report) =>
  checks.findLast(({ name }) => name === "test")?.status === "passed";

export function commitMessage(
  { command, github, key, redact }: Context,
  summary: string,
  { undoes, green }: Trailers = {},
): string {
  const { actor } = command;
  const address =
    actor && `${actor.id ? `${actor.id}+` : ""}${actor.login}@users.noreply.${new URL(github.url).hostname}`;
  const trailers = [
    actor && `Co-authored-by: ${actor.login} <${address}>`,
    green && "Suture-Tests: passed",
    undoes && `Suture-Undoes: ${undoes}`,
    `Suture-Request: ${key}`,
  ];
  return `${subjectOf(redact(summary))}\n\n${trailers.filter(Boolean).join("\n")}\n`;
}

/** Trailers survive a rebase, which hashes do not. */
export function readTrailers(message: string): Trailers {
  const block = message.trimEnd().split(/\n\n+/).slice(1).at(-1) ?? "";
  const read = (name: string) => new RegExp(`^Suture-${name}: (\\w+)$`, "m").exec(block)?.[1];
  return { key: read("Request"), undoes: read("Undoes"), green: read("Tests") === "passed" };
}

export const isSutureCommit = (message: string) => readTrailers(message).key !== undefined;
