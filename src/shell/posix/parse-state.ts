// A shell parses a whole line before it runs any of it. So whatever changes how the next line is parsed
// comes too late once there is only one line.
import { callsOf, callsTo, mentionOf } from "./calls.js";
import type { Rule } from "./dialect.js";
import { nodesOf } from "./tree.js";

const reservedWords = /^(if|then|elif|else|fi|for|select|while|until|do|done|case|esac|in|function|time|coproc|\W+)$/;

export const aliasInUse: Rule = (tree) => {
  const definitions = callsTo(tree, "alias", "unalias");
  const args = definitions.flatMap(({ name, args }) => (name === "alias" ? args : []));
  if (args.some((arg) => arg === undefined || /^-\w*[gs]/.test(arg))) return "it sets an alias that any word may use";
  const names = new Set(args.flatMap((arg) => arg?.match(/^[^=]+(?==)/) ?? []));
  const defining = new Set<unknown>(definitions.flatMap(({ node }) => node.args));
  const used =
    [...names].find((name) => reservedWords.test(name)) ??
    nodesOf(tree, "Word")
      .filter((word) => !defining.has(word))
      .map((word) => word.text.replaceAll("\\\n", ""))
      .find((text) => names.has(text));
  return used && `it sets the alias "${used}" and then uses it, which takes a new line`;
};

/** Not as a part of a path, such as `$dir/alias/default`. */
const parseStateWord = /(?<!\/)\b(alias|(un)?setopt|emulate|posix|extquote)\b(?!\/)/;

/** `eval`, a trap, a sourced file or a command in a variable may run what the script holds only as text. */
export const parseStateSetIndirectly: Rule = (tree) => {
  const runsText = callsOf(tree).some(({ name }) => !name || ["eval", "source", ".", "trap"].includes(name));
  const setter = runsText && mentionOf(tree, parseStateWord);
  return setter ? `it runs text as code, and "${setter}" there may change how later lines are parsed` : undefined;
};

export function parseStateVariables(names: RegExp): Rule {
  return (tree) => {
    const name = mentionOf(tree, names);
    return name && `it uses ${name}, which changes how later lines are parsed`;
  };
}

/** `letters` and `names` match the options of `set` that act on each line as it is read. */
export function lineOptions(letters: RegExp, names: (name: string) => boolean): Rule {
  return (tree) => {
    for (const { args } of callsTo(tree, "set")) {
      for (let index = 0; /^[-+][a-zA-Z0-9]+$/.test(args[index] ?? ""); index++) {
        const flags = args[index] ?? "";
        if (flags.startsWith("-") && letters.test(flags.replace(/o.*/, ""))) return optionReason(flags);
        if (!flags.includes("o") || index + 1 === args.length) continue;
        const name = args[++index];
        if (name === undefined || names(name)) return optionReason(name);
      }
    }
    return undefined;
  };
}

export function optionReason(option: string | undefined): string {
  return `it sets ${option ? `the option "${option}"` : "an unknown option"}, which may change how later lines are read`;
}
