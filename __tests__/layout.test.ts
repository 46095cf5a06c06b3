import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { projectRoot } from "./support/dist.js";

// The manual's table is the rule, so the two cannot drift apart.
const manual = readFileSync(join(projectRoot, "docs/architecture.md"), "utf8");
const order = [...manual.matchAll(/^\| `([a-z]+)\/` \|/gm)].map(([, folder]) => folder);

const imports = readdirSync(join(projectRoot, "src"), { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts") && path.includes("/"))
  .flatMap((path) =>
    [...readFileSync(join(projectRoot, "src", path), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(
      ([, target]) => ({
        path,
        target: posix.join(posix.dirname(path), target),
      }),
    ),
  );
const folderOf = (path) => path.split("/")[0];
const crossing = imports.filter(
  ({ path, target }) => order.includes(folderOf(target)) && folderOf(path) !== folderOf(target),
);

it("lists every folder in docs/architecture.md", () => {
  expect(new Set(imports.map(({ path }) => folderOf(path)))).toEqual(new Set(order));
});

it("imports only from folders further down that list", () => {
  expect(
    crossing.filter(({ path, target }) => order.indexOf(folderOf(target)) < order.indexOf(folderOf(path))),
  ).toEqual([]);
});

it("reaches another folder only through its index", () => {
  expect(crossing.filter(({ target }) => target !== `${folderOf(target)}/index.js`)).toEqual([]);
});
