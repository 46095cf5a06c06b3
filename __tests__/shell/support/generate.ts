import { readFileSync } from "node:fs";
import type { Shell } from "../../../src/shell/index.js";

const sources = {
  bash: ["posix", "bash-and-zsh"],
  sh: ["posix"],
  zsh: ["posix", "bash-and-zsh"],
  fish: ["fish"],
  pwsh: ["pwsh"],
};

/** A seeded source of whole numbers below a bound. */
export function randomFrom(seed: number) {
  let state = (seed % 2_147_483_646) + 1;
  return (bound: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
}

/**
 * Each line of a grammar is `name → one ¦ another`, where «name» is a rule, ⏎ a newline and ␣ a space at an edge.
 * Lines with the same name add up. A rule's first choice must lead to no recursion: it is taken when depth runs out.
 */
function grammarOf(shell: Shell) {
  const rules: Record<string, string[]> = {};
  for (const name of sources[shell]) {
    const text = readFileSync(new URL(`../fixtures/${name}.grammar`, import.meta.url), "utf8");
    for (const [, rule, choices] of text.matchAll(/^(\w+) +→ (.*)$/gm)) {
      rules[rule] = [...(rules[rule] ?? []), ...choices.split("¦").map((choice) => choice.trim())];
    }
  }
  return rules;
}

export function generate(shell: Shell, count: number, seed: number): string[] {
  const [rules, random] = [grammarOf(shell), randomFrom(seed)];
  const expand = (rule: string, depth: number): string => {
    const choices = rules[rule];
    const isTerminal = !choices.some((choice) => choice.includes("«"));
    const choice = choices[depth > 0 || isTerminal ? random(choices.length) : 0];
    return choice.replace(/«(\w+)»/g, (_, inner) => expand(inner, depth - 1));
  };
  return Array.from({ length: count }, () =>
    expand("script", 6 + random(4))
      .replaceAll("⏎", "\n")
      .replaceAll("␣", " "),
  );
}

const marks = ["\n", "\n", "\n", "\\\n", "`\n", " #c\n", " ", "", "", ...";&|#'\"\\`$(){}[],.-"];

/** Damages scripts in one or two places. The results may do anything, so run them only in a sandbox. */
export function mutate(scripts: string[], count: number, seed: number): string[] {
  const random = randomFrom(seed);
  const damage = (script: string) => {
    const position = random(script.length + 1);
    return script.slice(0, position) + marks[random(marks.length)] + script.slice(position + Number(random(3) === 0));
  };
  return Array.from({ length: count }, () => {
    const damaged = damage(scripts[random(scripts.length)]);
    return random(3) === 0 ? damage(damaged) : damaged;
  });
}
