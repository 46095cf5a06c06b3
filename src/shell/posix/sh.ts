import type { SyntaxNode } from "unbash";
import { giveUp } from "../obstacle.js";
import { callsTo } from "./calls.js";
import type { Dialect } from "./dialect.js";
import { flattenPosix } from "./flatten.js";
import { commonGrammar, rejecting } from "./grammar.js";
import { capturesOwnMessages, readsOwnLines } from "./introspection.js";
import { aliasInUse, lineOptions, parseStateSetIndirectly } from "./parse-state.js";
import { parseTree, sourceOf, type Tree } from "./tree.js";

const isName = (text: string) => /^[A-Za-z_]\w*$/.test(text);

/** Whether dash would reject `node`, or split the text into commands differently from bash. */
function isBashOnly(node: SyntaxNode, tree: Tree): boolean {
  switch (node.type) {
    case "ArithmeticCommand":
    case "ArithmeticFor":
    case "ArrayValue":
    case "Coproc":
    case "ExtendedGlob":
    case "HereString":
    case "ProcessSubstitution":
    case "Select":
    case "TestCommand":
      return true;
    case "AnsiCQuoted":
      return /\n|\\'/.test(node.text);
    case "ArithmeticExpansion":
      return node.text.startsWith("$[");
    case "Assignment":
      return node.index !== undefined;
    case "CaseItem":
      return node.terminator === ";&" || node.terminator === ";;&";
    case "For":
      return !isName(node.name.text) || sourceOf(tree, node)[node.end - 1] === "}";
    case "Function":
      return node.pos !== node.name.pos || !isName(node.name.text);
    case "Redirect":
      return node.operator.startsWith("&");
    case "Redirected":
      return node.redirects.some((r) => r.descriptor && r.descriptor.end - r.pos > 1);
    case "Pipeline":
      return (
        node.operators.includes("|&") ||
        node.commands.length === 0 ||
        node.prefixes.length > 1 ||
        (node.prefixes[0]?.type === "Time" && node.commands[0]?.type !== "Command")
      );
    default:
      return false;
  }
}

const bashSyntax = rejecting("bash has it, POSIX sh does not", isBashOnly);

/**
 * dash has no `$'...'`, and `$(printf '\n')` loses its newline and disturbs `$?`.
 * So a script with a newline in a string first puts one in a variable of a name that it doesn't use.
 */
export function flattenSh(source: string): string {
  const taken = new Set(source.match(/_nl\d*/g));
  let name = "_nl";
  for (let suffix = 2; taken.has(name); suffix++) name = `_nl${suffix}`;
  const newlinesInString = (count: number) => `\${${name}}`.repeat(count);
  const sh: Dialect = {
    newlinesInString,
    quote: (content) => `'${content.replace(/\n+/g, (run) => `'"${newlinesInString(run.length)}"'`)}'`,
    grammar: [...commonGrammar, bashSyntax],
    hazards: [
      aliasInUse,
      lineOptions(/[vn]/, (option) => option === "verbose" || option === "noexec"),
      parseStateSetIndirectly,
      readsOwnLines,
      capturesOwnMessages,
    ],
  };
  const line = flattenPosix(source, sh);
  if (!line.includes(newlinesInString(1))) return line;
  if (callsTo(parseTree(source), "set").some(({ args }) => args.length === 0)) {
    giveUp("it lists its variables, and a newline in a string would need one more");
  }
  return `${name}=$(printf '\\n.'); ${name}=\${${name}%.}; ${line}`;
}
