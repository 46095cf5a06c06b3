import { charactersPerToken, countOf } from "../text/index.js";
import { formatOf, isTestPath, packageFiles } from "./kinds.js";
import { limits } from "./limits.js";
import { nameOf } from "./paths.js";
import { headBytes } from "./policy/content.js";
import type { Tree } from "./tree.js";

/** A file, or a folder with the paths of all the files below it. */
type Entry = { path: string; inside?: string[] };

const entryPoint = /^(?:main|index|app|cli|server|__main__|manage|program)\.\w+$|^lib\.rs$/i;
const isEntryPoint = (path: string) => entryPoint.test(nameOf(path)) && formatOf(path) === "code" && !isTestPath(path);
const isPackageFile = (path: string) => packageFiles.includes(nameOf(path)) || /\.(?:csproj|gemspec)$/.test(path);

/** Two levels of the tree. Where they don't fit, the widest folders lose their least telling entries first. */
export function drawMap(tree: Tree): string {
  const read = tree.reader(headBytes);
  const verdicts = new Map<string, boolean>();
  const isVisible = (path: string) => verdicts.get(path) ?? verdicts.set(path, read(path) !== undefined).get(path);
  const top = entriesOf("", tree.candidates());
  const children = new Map<Entry, Entry[]>();
  let truncated = false;

  function draw(entries: readonly Entry[], indent: string, [width = 0, ...deeper]: number[]): string[] {
    if (width === 0) return [];
    const shown: Entry[] = [];
    const rest = entries.findIndex((entry) => {
      if (shown.length === width) return true;
      if ((entry.inside ?? [entry.path]).some(isVisible)) shown.push(entry);
      return false;
    });
    const lines = shown.sort(byName).flatMap((entry) => {
      if (!children.has(entry)) children.set(entry, entriesOf(`${entry.path}/`, entry.inside ?? []));
      return [indent + label(entry, isVisible), ...draw(children.get(entry) ?? [], `${indent}  `, deeper)];
    });
    truncated ||= rest >= 0;
    return rest < 0 ? lines : [...lines, `${indent}… ${entries.length - rest} more not shown`];
  }

  let map = "";
  for (const widths of shrinkingWidths) {
    truncated = widths.includes(0);
    map = draw(top, "", widths).join("\n");
    if (map.length <= limits.mapTokens * charactersPerToken) break;
  }
  tree.audit("map", { characters: map.length, truncated });
  return map || "(no visible files)";
}

/** Entries shown at the top level, and in each folder there. */
const shrinkingWidths = [
  ...[100, 60, 40, 25, 16, 12, 8, 6, 4, 3, 2].map((inner) => [60, inner]),
  [30, 2],
  ...[60, 40, 25, 12, 3].map((outer) => [outer, 0]),
];

/** What lies directly below `prefix`, the most telling first. */
function entriesOf(prefix: string, paths: readonly string[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const path of paths) {
    const slash = path.indexOf("/", prefix.length);
    const own = slash < 0 ? path : path.slice(0, slash);
    if (!entries.has(own)) entries.set(own, slash < 0 ? { path } : { path: own, inside: [] });
    entries.get(own)?.inside?.push(path);
  }
  return [...entries.values()]
    .map((entry) => ({ entry, weight: weightOf(entry) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ entry }) => entry);
}

function weightOf({ path, inside }: Entry): number {
  if (inside) return 2 + inside.length;
  if (isEntryPoint(path) || isPackageFile(path) || /^readme/i.test(nameOf(path))) return Number.MAX_SAFE_INTEGER;
  return formatOf(path) === "code" ? 2 : 1;
}

const byName = (a: Entry, b: Entry) => Number(!a.inside) - Number(!b.inside) || (a.path < b.path ? -1 : 1);

function label({ path, inside }: Entry, isVisible: (path: string) => unknown): string {
  const name = nameOf(path);
  if (!inside) return isEntryPoint(path) ? `${name} [entry]` : isPackageFile(path) ? `${name} [package]` : name;
  const near = (file: string) => file.slice(path.length + 1);
  const isPackage = inside.some((file) => !file.includes("/", path.length + 1) && isPackageFile(file));
  const entry =
    isPackage && inside.find((file) => /^(?:src\/)?[^/]+$/.test(near(file)) && isEntryPoint(file) && isVisible(file));
  const mark = isPackage ? ` [package${entry ? `, entry ${near(entry)}` : ""}]` : "";
  return `${name}/ (${countOf(inside.length, "file")})${mark}`;
}
