import { formatOf } from "../kinds.js";
import { nameOf } from "../paths.js";

/** Files that people name without their extension. */
const wellKnown = /^(?:readme|changelog|contributing|licen[cs]e|codeowners)(?=\.|$)/;

/** How surely `text` names each of `paths` that it names at all: 1, or a share of 1 where a name fits several. */
export function findMentions(text: string, paths: readonly string[]): Map<string, number> {
  const lower = text.toLowerCase().replaceAll("\\", "/");
  const written = new Set((lower.match(/[\w./@+-]+/g) ?? []).map((token) => token.replace(/^\.?\/|^@|[./]+$/g, "")));
  const names = new Set([...written].map(nameOf));
  const fitting = new Map<string, string[]>();
  const sure = new Map<string, number>();

  for (const path of paths) {
    const name = nameOf(path).toLowerCase();
    const called = names.has(name) ? name : wellKnown.exec(name)?.[0];
    if (called && names.has(called)) {
      // A script called "test" or "build" is not named by every use of the word.
      const isWord =
        !name.includes(".") && formatOf(path) === "code" && !written.has(path.includes("/") ? path.toLowerCase() : "");
      if (!isWord)
        fitting
          .set(called, fitting.get(called) ?? [])
          .get(called)
          ?.push(path);
    } else if (/[^\w.@+-]/.test(name) && lower.includes(name)) {
      // A name with spaces, brackets or another script is no single token.
      sure.set(path, lower.includes(path.toLowerCase()) ? 1 : 0.9);
    }
  }

  for (const token of written) {
    const given = token.split("/").reverse();
    const fits = (fitting.get(nameOf(token)) ?? []).map((path) => ({ path, fit: fitOf(given, path) }));
    const best = fits.reduce((most, { fit }) => Math.max(most, fit), 0);
    const winners = fits.filter(({ fit }) => fit === best);
    // Only the last name of "their/own/utils.py" fits our "src/utils.py".
    const share = (best === 1 && given.length > 1 ? 0.3 : 1) / winners.length;
    for (const { path } of winners) sure.set(path, Math.max(share, sure.get(path) ?? 0));
  }
  return sure;
}

/** How many names agree from the end, and a half more if that is the whole path. */
function fitOf(given: readonly string[], path: string): number {
  const own = path.toLowerCase().split("/").reverse();
  const differs = own.findIndex((name, index) => index > 0 && name !== given[index]);
  if (differs >= 0) return differs;
  return own.length > 1 || given.length === 1 ? own.length + 0.5 : 1;
}
