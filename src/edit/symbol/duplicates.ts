import { type Refusal, refuse } from "../../errors/index.js";
import { type Definition, hasOverloads } from "../../syntax/index.js";
import { readSource, type Source } from "./source.js";

/** Refuses `content` if it defines something once more than `source` does. Most languages let the later one win silently. */
export async function refuseDuplicate(source: Source, content: string): Promise<Refusal | undefined> {
  const edited = await readSource(source.path, content);
  const before = byIdentity(source);
  for (const [key, twins] of byIdentity(edited)) {
    const [old, ...others] = before.get(key) ?? [];
    if (!old || others.length > 0 || twins.length < 2) continue;
    const { qualifiedName, startLine } = old;
    if (new Set(twins.map((twin) => textOf(edited, twin))).size === 1) {
      return refuse("already-applied", `${source.path} already has this ${qualifiedName}, at line ${startLine}.`);
    }
    return refuse(
      "not-found",
      `The edit would define ${qualifiedName} a second time: ${source.path} has it at line ${startLine}.\nReplace that symbol, or give the new one another name.`,
    );
  }
  return undefined;
}

const textOf = ({ text }: Source, { headStart, end }: Definition) => text.slice(headStart, end).replace(/\s+/g, " ");

const repeatable = new Set(["impl", "module", "declaration", "macro", "variable", "field", "interface"]);

function byIdentity(source: Source): Map<string, Definition[]> {
  const groups = new Map<string, Definition[]>();
  for (const definition of source.definitions) {
    const { kind, name, parent, body } = definition;
    const isLocal = parent?.kind === "function" || parent?.kind === "method";
    if (repeatable.has(kind) || isLocal || !body || (/^(?:_|init)$/.test(name) && source.path.endsWith(".go")))
      continue;
    const key = keyOf(source, definition);
    groups.set(key, [...(groups.get(key) ?? []), definition]);
  }
  return groups;
}

/** All that lets two definitions of one name stand side by side. */
function keyOf({ path, text }: Source, { qualifiedName, signature, parent, start, headStart }: Definition): string {
  const variant = /\.(?:setter|deleter|register)\b.*|overload|cfg\(.*/.exec(text.slice(start, headStart))?.[0];
  const side = /\b(?:[gs]et|static) (?=[\w$#]+\()|\bself\./.exec(signature)?.[0];
  const parameters = hasOverloads(path) || variant ? signature.slice(signature.indexOf("(")) : "";
  return [qualifiedName, variant, side, parameters, parent?.kind === "impl" ? parent.signature : ""].join("\n");
}
