// Writes the config's JSON Schema, and fills each <!-- generated:name --> block of the docs. With --check, only compares.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { blocks, jsonSchema } from "./blocks.js";

const wanted = new Map([["suture.schema.json", `${JSON.stringify(jsonSchema, null, 2)}\n`]]);
for (const path of [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
]) {
  const filled = readFileSync(path, "utf8").replace(
    /(<!-- generated:([\w-]+) -->).*?(<!-- \/generated -->)/gs,
    (_, open, name, close) => {
      if (!(name in blocks)) throw new Error(`${path} asks for an unknown block, "${name}"`);
      return `${open}\n${blocks[name]}\n${close}`;
    },
  );
  wanted.set(path, filled);
}

for (const [path, text] of wanted) {
  if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${path} is stale. Run "npm run generate" and commit it.`);
    process.exitCode = 1;
  } else {
    writeFileSync(path, text);
  }
}
