import { readdir } from "node:fs/promises";
import { gitList } from "../../git/index.js";
import { cargo, dotnet, go, gradle, make, maven } from "./compiled.js";
import { javascript } from "./javascript.js";
import { type Commands, type Detector, type Project, readProjectFile } from "./project.js";
import { python } from "./python.js";

const ecosystems: Detector[] = [javascript, python, go, cargo, maven, gradle, dotnet];

/** The commands of every ecosystem in the root folder. With `setup: "configured"`, tests that need no set-up of ours. */
export async function detectCommands(root: string, setup: "configured" | "detected" = "detected"): Promise<Commands> {
  const names = (await readdir(root)).sort();
  const project: Project = {
    root,
    names,
    willBeSetUp: setup === "detected",
    has: (...wanted) => wanted.some((name) => names.includes(name)),
    read: (path) => readProjectFile(root, path),
    find: (...globs) =>
      gitList(root, [
        ...["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--"],
        ...globs.map((glob) => `:(glob)${glob}`),
        ":(exclude,glob)**/node_modules/**",
      ]),
  };
  const found = (await Promise.all(ecosystems.map((detect) => detect(project)))).flatMap((commands) => commands ?? []);
  const test = found.flatMap((commands) => commands.test);
  return {
    setup: found.flatMap((commands) => commands.setup),
    // A Makefile's test target nearly always wraps one of the others.
    test: test.length > 0 ? test : ((await make(project))?.test ?? []),
  };
}
