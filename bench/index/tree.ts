import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const syllables = "ba ce di fo gu ha je ki lo mu na pe qui ro su ta ve wi xo zu str con pre ing ent ord".split(" ");
const everyday =
  `value name data result options error config path index type item list key file context request response
  user state count format parse cache token buffer stream retry timeout session handler queue worker`.split(/\s+/);

/** A seeded generator, so that every run measures the same bytes. */
function randomFrom(seed: number) {
  let state = seed;
  return (below: number) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** A committed repository of `files` code-like files, 10 KB each on average. An existing one is used again. */
export function generateTree(root: string, files: number) {
  if (existsSync(join(root, ".git", "index"))) return;
  const random = randomFrom(1);
  const coined = () => Array.from({ length: 2 + random(3) }, () => syllables[random(syllables.length)]).join("");
  const vocabulary = [...everyday, ...Array.from({ length: 30_000 }, coined)];
  // Zipf's law: a word's frequency falls with its rank.
  const word = () => vocabulary[Math.floor(vocabulary.length ** (random(1e6) / 1e6)) - 1];
  const name = () => word() + word().replace(/^./, (first) => first.toUpperCase());
  const statements = [
    () => `  const ${name()} = ${word()}.${name()}(${word()}, ${random(100)});`,
    () => `  if (!${name()}) return ${word()};`,
    () => `  // The ${word()} of each ${word()} is kept until the ${word()} has a ${word()}.`,
  ];
  const body = () => Array.from({ length: 8 }, () => statements[random(3)]()).join("\n");
  const functions = Array.from({ length: 50_000 }, () => `export function ${name()}(${word()}) {\n${body()}\n}\n\n`);

  for (let file = 0; file < files; file++) {
    const path = join(root, "packages", `p${Math.floor(file / 400)}`, "src", `m${file % 40}`, `${name()}${file}.ts`);
    const size = 500 + random(18_500);
    let text = "";
    while (text.length < size) text += functions[random(functions.length)];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const settings = ["user.name=Bench", "user.email=bench@example.com", "core.compression=0", "gc.auto=0"];
  for (const args of [
    ["init", "-q"],
    ["add", "-A"],
    ["commit", "-qm", "Generate"],
  ]) {
    execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], { cwd: root });
  }
}
