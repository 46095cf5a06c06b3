import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { dist } from "../support/dist.js";

it("loads its grammars and checkers with no node_modules", () => {
  const folder = mkdtempSync(join(tmpdir(), "suture-bare-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(dist, folder, { recursive: true });
  const script = `
    const { applyEdit } = await import("./index.js");
    const edit = "<<<<<<< SEARCH\\n[1]\\n=======\\n[1)\\n>>>>>>> REPLACE\\n";
    for (const path of ["a.py", "a.json", "a.yml"]) console.log((await applyEdit({ path, original: "[1]\\n", edit })).rejects[0].reason);`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: folder });
  expect(String(output)).toBe("syntax\nsyntax\nsyntax\n");
});
