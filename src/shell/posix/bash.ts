import { lineAt } from "../obstacle.js";
import { callsTo, mentionOf } from "./calls.js";
import { type Dialect, dollarQuoting, type Rule } from "./dialect.js";
import { flattenPosix } from "./flatten.js";
import { brokenTest, commonGrammar, rejecting, skeletonOf } from "./grammar.js";
import { capturesOwnMessages, listsVariables, printsOwnCode, readsOwnLines } from "./introspection.js";
import { aliasInUse, lineOptions, optionReason, parseStateSetIndirectly, parseStateVariables } from "./parse-state.js";
import { enclosing, isWithin, nodesOf } from "./tree.js";

const isLineOption = (name: string) =>
  /^(posix|verbose|noexec|onecmd|histexpand|history|extquote|interactive[-_]comments|compat\d+|failglob|extdebug)$/.test(
    name,
  );

const lineShopt: Rule = (tree) => {
  const options = callsTo(tree, "shopt").flatMap(({ args }) => args);
  const index = options.findIndex((option) => option === undefined || isLineOption(option));
  return index < 0 ? undefined : optionReason(options[index]);
};

/** unbash reads as if `extglob` were on. bash does so only inside `${...}` and on the right of `==` or `=~`. */
const extendedGlob: Rule = (tree) => {
  const needsOption = nodesOf(tree, "ExtendedGlob").some((glob) => {
    const outer = [...enclosing(tree, glob)];
    return !outer.some(
      (node) =>
        node.type === "ParameterExpansion" ||
        (node.type === "TestBinary" && node.operator.includes("=") && outer.includes(node.right)),
    );
  });
  const isNegation = (node: { pos: number }) => tree.source.startsWith("!(", node.pos);
  const isAmbiguous = mentionOf(tree, /extglob/) && nodesOf(tree, "Negation").some(isNegation);
  return needsOption || isAmbiguous ? "it has a pattern that needs extglob to be set on an earlier line" : undefined;
};

/** `$'\u00e9'` and `$"..."` are translated as they are parsed, in the locale of that moment. */
const localeAtParseTime: Rule = (tree) => {
  const isTranslated = nodesOf(tree, "AnsiCQuoted", "LocaleString").some(
    (part) => part.type === "LocaleString" || /\\u/i.test(part.text),
  );
  const variable = isTranslated ? mentionOf(tree, /\b(LC_[A-Z]+|LANG(UAGE)?|TEXTDOMAIN(DIR)?)\b/) : undefined;
  return variable && `it sets ${variable}, which changes how strings on later lines are read`;
};

/** After these errors bash goes on with the next line. Most others of the kind show only when the script runs. */
const abandonedLine: Rule = (tree) => {
  const declarations = callsTo(tree, "readonly", "declare", "typeset")
    .filter(({ name, args }) => name === "readonly" || args.some((arg) => /^-\w*r/.test(arg ?? "")))
    .flatMap(({ node }) => node.args);
  const readOnlyFrom = new Map(declarations.map((arg) => [arg.type === "Word" ? arg.value : arg.name, arg.end]));
  const node = tree.nodes.find((each) => {
    if (each.type === "Assignment") return each.pos > (readOnlyFrom.get(each.name) ?? Infinity);
    if (each.type === "ParameterExpansion") return each.operation?.type === "Unknown" || each.text === "${}";
    return (
      each.type === "ArithmeticBinary" &&
      /^[/%]/.test(each.operator) &&
      "value" in each.right &&
      each.right.value === "0"
    );
  });
  return node && `line ${lineAt(tree.source, node.pos)} has an error after which bash skips the rest of the line`;
};

/** A background command reads /dev/null, unless a block has had its input redirected on the same line. */
const backgroundInput: Rule = (tree) => {
  const block = nodesOf(tree, "Redirected").find(({ redirects }) => redirects.some((r) => r.operator.startsWith("<")));
  const job = block && nodesOf(tree, "Statement").find(({ background, pos }) => background && pos > block.end);
  return job && `the background command on line ${lineAt(tree.source, job.pos)} would get another standard input`;
};

const loopInCase = rejecting("inside case, bash rejects a line break before the in of a loop", (node, tree) => {
  return node.type === "For" && skeletonOf(node, tree).startsWith("for _\nin") && isWithin(tree, node, "Case");
});

const escapeInNestedArray = rejecting("bash 5.2 rejects this escape in an array in a substitution", (node, tree) => {
  if (node.type !== "ArrayValue" || !node.elements.some(({ text }) => /\\[;&|<>()'"`]/.test(text))) return false;
  return isWithin(tree, node, "CommandExpansion", "ProcessSubstitution");
});

const bash: Dialect = {
  ...dollarQuoting,
  grammar: [...commonGrammar, brokenTest, loopInCase, escapeInNestedArray],
  hazards: [
    aliasInUse,
    extendedGlob,
    lineShopt,
    lineOptions(/[vntH]/, isLineOption),
    parseStateVariables(/\b(BASH_ALIASES|POSIXLY_CORRECT|BASH_COMPAT)\b/),
    parseStateSetIndirectly,
    localeAtParseTime,
    abandonedLine,
    backgroundInput,
    readsOwnLines,
    listsVariables,
    printsOwnCode,
    capturesOwnMessages,
  ],
};

export const flattenBash = (source: string) => flattenPosix(source, bash);
