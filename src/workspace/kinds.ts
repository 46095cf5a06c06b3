import { nameOf } from "./paths.js";

export type FileKind = "code" | "test" | "doc" | "config" | "asset";

type Format = Exclude<FileKind, "test">;

const extensions: Record<Exclude<Format, "asset">, string> = {
  code: `c cc cpp cxx h hh hpp hxx cu m mm cs fs vb java kt scala groovy clj cljs go rs swift zig nim d dart py pyi pyx pxd
    rb rake php pl pm lua r jl js jsx mjs cjs ts tsx mts cts vue svelte astro coffee ex exs erl hrl hs ml mli elm lisp el
    scm sh bash zsh fish ps1 psm1 bat cmd sql proto graphql tf sol v sv vhd asm s f f90 pas gd css scss sass less
    html htm erb ejs hbs jinja j2 twig tpl tmpl cshtml razor`,
  doc: "md mdx markdown rst adoc asciidoc txt org tex pod rdoc 1",
  config: `json jsonc json5 yml yaml toml ini cfg conf properties xml plist gradle kts cmake mk mod csproj fsproj props sln
    gemspec nix bazel bzl in`,
};
const kindByExtension = new Map(
  Object.entries(extensions).flatMap(([kind, list]) => list.split(/\s+/).map((name) => [name, kind as Format])),
);

const testFolder = /(?:^|\/)(?:__tests__|__mocks__|__snapshots__|(?:[\w.-]+[._-])?tests?|testdata|spec|e2e|cypress)\//i;
const testName = /^(?:tests?|conftest)\.\w+$|^(?:test|unittest)[_-]|[._-](?:tests?|spec|unittest|cy)\.[\w.]+$/i;
const testClass = /(?:[a-z\d](?:Tests?|IT|Spec)|^Test[A-Z]\w*)\.(?:java|kt|scala|groovy|cs|fs|vb|swift|php|mm?)$/;
const docName = /^(?:readme|licen[cs]e|copying|notice|changelog|changes|authors|contributing|news)(?:[.-]|$)/i;
const configName =
  /^(?:\.|(?:Docker|Container|Make|Gem|Rake|Just|Proc|Pip)file|CMakeLists|requirements.*\.txt$|CODEOWNERS)/;
const toolConfig = /^[^/]+\.conf(?:ig)?\.[cm]?[jt]s$/;

/** Whether `path` is a test or belongs to one, going by the conventions of the common languages. */
export function isTestPath(path: string): boolean {
  const name = nameOf(path);
  return testFolder.test(path) || testName.test(name) || testClass.test(name);
}

/** What a file holds, wherever it lies. */
export function formatOf(path: string): Format {
  const name = nameOf(path);
  if (configName.test(name) || toolConfig.test(path)) return "config";
  const dot = name.lastIndexOf(".");
  const kind = dot < 0 ? undefined : kindByExtension.get(name.slice(dot + 1).toLowerCase());
  if (kind !== undefined) return kind;
  if (docName.test(name)) return "doc";
  return dot < 0 ? "code" : "asset";
}

export const kindOf = (path: string): FileKind => (isTestPath(path) ? "test" : formatOf(path));

/** Files that make their folder a package. */
export const packageFiles = `package.json deno.json pyproject.toml setup.py Cargo.toml go.mod pom.xml build.gradle
  build.gradle.kts build.sbt Gemfile composer.json mix.exs pubspec.yaml Package.swift CMakeLists.txt`.split(/\s+/);
