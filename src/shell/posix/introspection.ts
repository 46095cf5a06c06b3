// A script that looks at its own lines or text would see that it was flattened.
import { type Call, callsOf, callsTo, mentionOf } from "./calls.js";
import type { Rule } from "./dialect.js";
import { literalOf, type NodeOf, nodesOf } from "./tree.js";

const ownText =
  /LINENO|\b(BASH_COMMAND|(BASH|ZSH)_EXECUTION_STRING|ZSH_DEBUG_CMD|func(file|source)?trace)\b|\/cmdline\b/;

export const readsOwnLines: Rule = (tree) => {
  const name = mentionOf(tree, ownText) ?? callsTo(tree, "caller")[0]?.name;
  return name && `it uses ${name}, which would see that the lines were joined`;
};

export const listsVariables: Rule = (tree) => {
  const call = callsTo(tree, "set", "declare", "typeset").find(({ name, args }) =>
    args.every((arg) => name !== "set" && /^-[pgi]+$/.test(arg ?? "")),
  );
  return call && `${call.name} lists every variable, and some hold the script's text or its line number`;
};

/** Shells print a function or a job in a layout of their own, but each word in it as it was written. */
export const printsOwnCode: Rule = (tree) => {
  const printer = callsOf(tree).find(printsCode)?.name ?? mentionOf(tree, /\$\{?functions\b|BASH_FUNC_/);
  const keepsCode = nodesOf(tree, "Function").length > 0 || nodesOf(tree, "Statement").some((s) => s.background);
  if (!printer || !keepsCode) return undefined;
  const spansLines = nodesOf(tree, "Word", "ArithmeticCommand", "ArithmeticFor").some((node) =>
    tree.source.slice(node.pos, node.type === "ArithmeticFor" ? node.body.pos : node.end).includes("\n"),
  );
  return spansLines ? `${printer} may print code that flattening would change` : undefined;
};

function printsCode({ name = "", args }: Call): boolean {
  if (["env", "printenv"].includes(name)) return args.length === 0;
  if (["declare", "typeset", "export", "readonly"].includes(name)) {
    return args.length === 0 || args.some((arg) => /^-\w*f/.test(arg ?? ""));
  }
  return ["type", "functions", "which", "whence", "where", "jobs", "-V"].includes(name);
}

const complainers = new Set<string | undefined>(
  `. cd declare eval exec export getopts kill let local printf read readonly shift source test [ trap type
  typeset unset`.split(/\s+/),
);

/** The shell starts its own error messages with a line number, which matters once they are kept as output. */
export const capturesOwnMessages: Rule = (tree) => {
  const functions = new Set<string | undefined>(nodesOf(tree, "Function").map(({ name }) => name.value));
  const call = callsOf(tree).find(
    ({ name, node }) => (complainers.has(name) || functions.has(name)) && keepsErrors(node),
  );
  const subject = call?.name ?? (nodesOf(tree, "Redirected").some(keepsErrors) ? "a block" : undefined);
  return subject && `it keeps the error messages of ${subject}, and the shell puts line numbers in them`;
};

function keepsErrors({ redirects }: NodeOf<"Command" | "Redirected">): boolean {
  let [output, errors] = [true, false];
  for (const redirect of redirects) {
    if (redirect.type !== "Redirect" || !redirect.operator.includes(">")) continue;
    const target = redirect.target && literalOf(redirect.target);
    const isKept: boolean =
      redirect.operator === ">&" && target === "1" ? output : target !== "/dev/null" && target !== "-";
    const descriptor = redirect.descriptor?.type === "FileDescriptor" ? redirect.descriptor.value : 1;
    if (descriptor === 1) output = isKept;
    if (descriptor === 2 || redirect.operator.startsWith("&")) errors = isKept;
  }
  return errors;
}
