import { parse } from "unbash";
import { literalOf, type NodeOf } from "../posix/tree.js";

type Words = (string | undefined)[];

/** Each prefix as the words that bash would make of it. One that is not a single plain command allows nothing. */
export function parsePrefixes(prefixes: readonly string[]): Words[] {
  return prefixes.flatMap((prefix) => {
    const { commands, errors = [] } = parse(prefix);
    const command = commands.length === 1 && errors.length === 0 ? commands[0]?.command : undefined;
    if (command?.type !== "Command" || !command.name || command.redirects.length > 0) return [];
    const words = wordsOf(command);
    return words.includes(undefined) ? [] : [words];
  });
}

/** Assignments count as words, since `NODE_OPTIONS=... npm test` is another program than `npm test`. */
function wordsOf(command: NodeOf<"Command">): Words {
  const assignments = command.prefix.filter((node) => node.type === "Assignment");
  return [...assignments, ...(command.name ? [command.name] : []), ...command.args].map(literalOf);
}

export function objectionToCall(command: NodeOf<"Command">, prefixes: Words[]): string | undefined {
  const words = wordsOf(command);
  const name = command.name && literalOf(command.name);
  if (command.name && prefixes.some((prefix) => prefix.every((word, index) => word === words[index]))) {
    return namesVariable(name, command.args.map(literalOf))
      ? "may pass -v, which lets it run other commands"
      : undefined;
  }
  if (command.prefix.some((node) => node.type === "Assignment")) {
    return "sets a variable, which can change what an allowed command runs";
  }
  if (command.name && name === undefined) return "names its program in a way that is only known at run time";
  return "does not start with an allowed prefix";
}

/** These look harmless enough to be allowed, but `-v 'a[$(...)]'` makes bash run the substitution. */
function namesVariable(name: string | undefined, args: Words): boolean {
  const suspects = name === "printf" ? args.slice(0, 1) : name === "test" || name === "[" ? args : [];
  return suspects.some((arg) => arg === undefined || arg.startsWith("-v"));
}
