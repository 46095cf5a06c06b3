import { applySplices } from "../splice.js";
import { callsTo, mentionOf } from "./calls.js";
import { type Dialect, dollarQuoting, type Rule } from "./dialect.js";
import { flattenPosix } from "./flatten.js";
import { commonGrammar, rejecting, skeletonOf } from "./grammar.js";
import { capturesOwnMessages, listsVariables, printsOwnCode, readsOwnLines } from "./introspection.js";
import { aliasInUse, lineOptions, optionReason, parseStateSetIndirectly, parseStateVariables } from "./parse-state.js";
import { nodesOf, parseDespiteErrors } from "./tree.js";

/** zsh has some 180 options, and many steer its parser. These are known to act only when a command runs. */
const runTimeOptions = new Set(
  `allexport autocd autopushd badpattern bashrematch braceccl bsdecho caseglob casematch cbases chaselinks clobber
  cprecedences cshnullglob dotglob equals errexit errreturn extendedglob forcefloat functionargzero glob globdots
  globstarshort globsubst hashall hashcmds ksharrays kshzerosubscript localloops localoptions localtraps
  magicequalsubst markdirs match monitor multios nomatch notify nullglob numericglobsort octalzeroes physical pipefail
  pushdignoredups pushdsilent rcexpandparam rematchpcre shwordsplit typesetsilent unset warncreateglobal xtrace`.split(
    /\s+/,
  ),
);

function isLineOption(option: string): boolean {
  const name = option.toLowerCase().replace(/[-_]/g, "");
  return !runTimeOptions.has(name) && !runTimeOptions.has(name.replace(/^no/, ""));
}

const lineSetopt: Rule = (tree) => {
  const options = callsTo(tree, "setopt", "unsetopt").flatMap(({ args }) => args);
  const index = options.findIndex((option) => option === undefined || isLineOption(option));
  return index < 0 ? undefined : optionReason(options[index]);
};

const changedGrammar: Rule = (tree) => {
  const call = callsTo(tree, "emulate", "disable", "enable").find(
    ({ name, args }) => name !== "emulate" || !args.every((arg) => /^(zsh|-[LR]+)$/.test(arg ?? "")),
  );
  return call && `it runs ${call.name}, which may change how later lines are parsed`;
};

/** `%i` and `%I` in a prompt are line numbers. */
const promptsWithLine: Rule = (tree) => {
  const expandsPrompt =
    callsTo(tree, "print").some(({ args }) => args.some((arg) => /^-\w*P/.test(arg ?? ""))) ||
    /\$\{\([^)]*%/.test(tree.source);
  const sequence = expandsPrompt && mentionOf(tree, /%[iI]/);
  return sequence ? `it expands ${sequence} in a prompt, which would see that the lines were joined` : undefined;
};

const touchingBrace = rejecting("a brace that zsh takes for part of a block", (node) => {
  if (node.type === "Command") return node.name?.text.startsWith("{") === true;
  if (node.type !== "Word" || !/(?<!\\)\}$/.test(node.text)) return false;
  const bare = node.parts?.flatMap((part) => (part.type === "Literal" ? part.text : [])).join("") ?? node.text;
  return bare.split("}").length > bare.split("{").length;
});

const bracketOfPattern = rejecting("a bracket that zsh reads in another way than bash", (node, tree) => {
  if (node.type === "Function") return skeletonOf(node, tree).includes("( )");
  return node.type === "Assignment" && node.value.type === "Word" && node.value.text.startsWith("(");
});

const zsh: Dialect = {
  ...dollarQuoting,
  grammar: [...commonGrammar, touchingBrace, bracketOfPattern],
  hazards: [
    aliasInUse,
    lineSetopt,
    lineOptions(/[^-aefhmuxAC]/, isLineOption),
    changedGrammar,
    parseStateVariables(/^(options|[gs]?aliases|histchars|HISTCHARS)$/),
    parseStateSetIndirectly,
    readsOwnLines,
    promptsWithLine,
    listsVariables,
    printsOwnCode,
    capturesOwnMessages,
  ],
};

/** In zsh a lone `}` ends its command too, as in `f() { echo a }`. The parser needs the `;` that bash does. */
function separateClosingBraces(source: string): string {
  if (!/[ \t]\}/.test(source)) return source;
  const tree = parseDespiteErrors(source);
  const splices = nodesOf(tree, "Command")
    .filter((command) => !tree.unescaped.has(command))
    .flatMap((command) => [command.name, ...command.args].filter((word) => word && word.pos > command.pos))
    .flatMap((word) => (word?.text === "}" ? { start: word.pos, end: word.pos, text: "; " } : []));
  return applySplices(source, splices);
}

export const flattenZsh = (source: string) => flattenPosix(separateClosingBraces(source), zsh);
