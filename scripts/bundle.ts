// Builds dist/, or the folder given as the argument. The same source always gives the same bytes.
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "esbuild";

const outdir = resolve(process.argv[2] ?? "dist");
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = {
  action: "src/action/main.ts",
  post: "src/action/post.ts",
  cli: "src/cli/main.ts",
  index: "src/index.ts",
};

rmSync(join(outdir, "chunks"), { recursive: true, force: true });
await build({
  entryPoints: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))),
  outdir,
  bundle: true,
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  format: "esm",
  platform: "node",
  target: "node20",
  minify: true,
  // Its main file is UMD, whose inner requires a bundler cannot follow.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  // Only the App needs these, and it runs from an installed package.
  external: Object.keys(dependencies),
  banner: {
    js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
  },
});
writeFileSync(join(outdir, "package.json"), '{ "type": "module" }\n');
if (existsSync(join(outdir, "cli.js"))) chmodSync(join(outdir, "cli.js"), 0o755);
if (existsSync("scripts/bundle-grammars.ts")) await (await import("./bundle-grammars.js")).bundleGrammars(outdir);
