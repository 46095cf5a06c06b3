import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliCompressSync, constants } from "node:zlib";
import { bundledPath, installedPath, wasmSources } from "../src/syntax/wasm.js";

const cache = fileURLToPath(new URL("../node_modules/.cache/suture-grammars", import.meta.url));

// Node's gzip output varies with its version and the CPU. Brotli's does not, below quality 10, where it starts to
// search with floating-point costs.
const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 23 };

/** Writes tree-sitter's runtime and every grammar, compressed, to where the bundle in `outdir` looks for them. */
export function bundleGrammars(outdir: string): void {
  const folder = dirname(join(outdir, bundledPath("runtime")));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, source] of Object.entries(wasmSources)) {
    copyFileSync(compressed(readFileSync(installedPath(source))), join(outdir, bundledPath(name)));
  }
}

function compressed(wasm: Buffer): string {
  const path = join(cache, createHash("sha256").update(JSON.stringify(params)).update(wasm).digest("hex"));
  if (existsSync(path)) return path;
  mkdirSync(cache, { recursive: true });
  // Renamed into place, so that a bundle running at the same time never copies half a file.
  const partial = `${path}.${process.pid}`;
  writeFileSync(partial, brotliCompressSync(wasm, { params }));
  renameSync(partial, path);
  return path;
}
