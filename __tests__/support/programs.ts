import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { it } from "vitest";

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** An `it` that skips, naming what is missing, unless every program is on the PATH. CI fails on a skip. */
export function itWith(...programs: string[]) {
  const missing = programs.filter((name) => !findProgram(name));
  return (title: string, body: () => unknown) =>
    it(title, (context) => (missing.length > 0 ? context.skip(`needs ${missing.join(", ")}`) : body()));
}
