import { packageFiles } from "../kinds.js";
import type { Manifest } from "../manifest/manifest.js";
import { folderOf, nameOf, within } from "../paths.js";
import { type Hidden, noise } from "./rule.js";

type Layout = Pick<Manifest, "paths" | "tracksFolder">;
type FolderRule = { names: string; hidden: Hidden; when?: (folder: string, layout: Layout) => boolean };

const inSource = (folder: string) => /(?:^|\/)(?:src|source|lib|app|internal|pkg|cmd)\//i.test(folder);

/** Tools put their output at the top of the repository or of a package. */
function atTop(folder: string, { paths }: Layout): boolean {
  const parent = folderOf(folder);
  return parent === "" || packageFiles.some((name) => paths.has(within(parent, name)));
}

/** For names that real code has too, such as `src/build`. */
function isOutput(folder: string, layout: Layout): boolean {
  return layout.tracksFolder(folder)
    ? atTop(folder, layout) && !inSource(folder)
    : atTop(folder, layout) || !inSource(folder);
}

const dependencies = noise("an installed dependency", "nobody");
const virtualenv = noise("part of a virtualenv", "nobody");
const output = noise("build output");

const folderRules: FolderRule[] = [
  { names: "node_modules bower_components jspm_packages site-packages .pnpm-store .terraform", hidden: dependencies },
  { names: ".venv .tox .nox", hidden: virtualenv },
  { names: "venv virtualenv", hidden: virtualenv, when: isOutput },
  {
    names: "vendor vendored _vendor third_party third-party thirdparty 3rdparty Pods .yarn",
    hidden: noise("vendored"),
  },
  {
    names: "__pycache__ .mypy_cache .pytest_cache .ruff_cache .cache .parcel-cache .turbo .gradle .nyc_output",
    hidden: noise("in a tool's cache", "nobody"),
  },
  { names: ".next .nuxt .svelte-kit _build htmlcov __generated__", hidden: output },
  { names: "dist", hidden: output, when: (folder, layout) => !inSource(folder) || !layout.tracksFolder(folder) },
  { names: "build", hidden: output, when: isOutput },
  {
    names: "target coverage obj",
    hidden: output,
    when: (folder, layout) => atTop(folder, layout) && !layout.tracksFolder(folder),
  },
];
const ruleByFolderName = new Map(folderRules.flatMap((rule) => rule.names.split(" ").map((name) => [name, rule])));

/** The rule for `folder` itself, whatever lies above it. */
export function noiseFolder(folder: string, layout: Layout): Hidden | undefined {
  if (layout.paths.has(`${folder}/pyvenv.cfg`)) return virtualenv;
  if (folder.endsWith(".egg-info")) return output;
  const rule = ruleByFolderName.get(nameOf(folder));
  return rule && (rule.when?.(folder, layout) ?? true) ? rule.hidden : undefined;
}

/** A binary file can be moved or removed without being seen. */
export const binary = noise("a binary file", "anyone");
export const minified = noise("minified");
export const generated = noise("generated");

const binaryExtensions = `png jpg jpeg gif bmp ico icns webp avif tif tiff psd pdf doc docx xls xlsx ppt pptx zip gz tgz bz2 xz zst
  7z rar tar jar war whl egg class pyc pyo o a so dll dylib exe bin wasm node woff woff2 ttf otf eot mp3 mp4 mov avi wav
  ogg webm flac sqlite sqlite3 parquet npy npz pkl h5 onnx mo ds_store`;

const fileRules: [RegExp, Hidden][] = [
  [new RegExp(`\\.(?:${binaryExtensions.replace(/\s+/g, "|")})$`), binary],
  [/-v?\d+\.\d+\.\d+\.(?:js|css)$|(?:^|\/)jquery\.js$/, noise("a copy of a library")],
  [/[.-]min\.(?:[cm]?js|css)$/, minified],
  [
    /\.(?:[cm]?js|css|ts)\.map$|\.pb\.(?:go|cc|h)$|_pb2(?:_grpc)?\.pyi?$|\.(?:g|freezed)\.dart$|\.generated\.\w+$/,
    generated,
  ],
  [/\.lockb?$|(?:^|\/)(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|go\.sum)$/, noise("a lock file")],
];

export function noiseFile(folded: string): Hidden | undefined {
  return fileRules.find(([pattern]) => pattern.test(folded))?.[1];
}
