import { posix } from "node:path";
import { fieldsOf, jsonFields } from "../detect/project.js";

/** The package scripts that `commands` run, however indirectly, as `name: text`. `test` always counts. */
export function packageScriptsRun(manifest: string | undefined, commands: readonly string[]): Map<string, string> {
  const scripts = fieldsOf(jsonFields(manifest).scripts);
  const wanted = new Set(["test", ...commands.flatMap((command) => scriptsNamedIn(command, scripts))]);
  const found = new Map<string, string>();
  for (const name of wanted) {
    for (const hook of [`pre${name}`, name, `post${name}`]) {
      const text = scripts[hook];
      if (typeof text !== "string") continue;
      found.set(hook, text);
      for (const called of scriptsNamedIn(text, scripts)) wanted.add(called);
    }
  }
  return found;
}

function scriptsNamedIn(command: string, scripts: Record<string, unknown>): string[] {
  if (!/\b(npm|pnpm|yarn|bun|run-[sp]|turbo|nx|lerna|node --run)\b/.test(command)) return [];
  const words = command.split(/[\s"';&|()]+/).map((word) => word.replace(/^npm:/, ""));
  const fits = (name: string, word: string) =>
    name === word || (/.\*$/.test(word) && name.startsWith(word.replace(/\*+$/, "")));
  return Object.keys(scripts).filter((name) => words.some((word) => fits(name, word)));
}

/** The rules that `commands` have Make run, and the variables that those use. */
export function makeRulesRun(makefile: string | undefined, commands: readonly string[]): string[] {
  const calls = commands.flatMap((command) => [...command.matchAll(/\bg?make\b([^\n;&|]*)/g)]);
  if (calls.length === 0) return [];
  const blocks = (makefile ?? "")
    .replace(/^#.*\n|\r/gm, "")
    .split(/(?<!\\)\n(?=\S)/)
    .map((block) => block.trim());
  const wordsOf = (text: string): string[] => text.match(/[\w./%-]+/g) ?? [];
  const namesOf = (block: string) => wordsOf(/^[^:=\n]*/.exec(block)?.[0] ?? "");
  const firstTarget = blocks.find((block) => /^[^.][^=\n]*:(?!=)/.test(block));
  const goals = calls.flatMap(([, rest = ""]) => wordsOf(rest).filter((word) => !word.startsWith("-")));
  const wanted = new Set([".IGNORE", "SHELL", "MAKEFLAGS", ...(goals.length > 0 ? goals : namesOf(firstTarget ?? ""))]);
  const reached = new Set<string>();
  for (const name of wanted) {
    for (const block of blocks.filter((text) => namesOf(text).includes(name))) {
      reached.add(block);
      for (const word of wordsOf(block)) wanted.add(word);
    }
  }
  return [...reached];
}

const interpreter =
  /^(bash|sh|zsh|source|\.|node|tsx|ts-node|bun|deno|python[\d.]*|ruby|perl|php|pwsh|exec|env|npx|run)$/;

/** The files that `commands` run as programs. One that is only an argument, as to a compiler, is under test instead. */
export function programsRun(commands: readonly string[]): string[] {
  return commands
    .flatMap((command) => command.split(/[\n;&|()]+/))
    .flatMap((simple) => {
      const words = simple.replace(/["']/g, "").trim().split(/\s+/);
      if (words.includes("--check")) return [];
      const program = words.find((word) => !interpreter.test(word) && !/^(-|\w+=)/.test(word));
      const settings = words.flatMap((word, index) =>
        /^(-c|--config|--require|--import|--settings)$/.test(words[index - 1] ?? "")
          ? word
          : (/^--config=(.+)/.exec(word)?.[1] ?? []),
      );
      return [...(program ? [program] : []), ...settings].map((path) => posix.normalize(path));
    });
}
