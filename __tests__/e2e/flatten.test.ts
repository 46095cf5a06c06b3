import { expect, it } from "vitest";
import { suture } from "../support/dist.js";
import { temporaryFolder } from "../support/repository.js";

const flatten = (shell: string, input: string | Buffer) =>
  suture(["flatten", "--shell", shell], { cwd: temporaryFolder(), input, env: { PATH: "" } });

it.each(["bash", "sh", "zsh", "fish", "pwsh"])("prints one line for %s, with no shell or repository", async (shell) => {
  const exit = await flatten(shell, "echo a | # why\n  cat\necho b\n");
  expect(exit).toMatchObject({ code: 0, stdout: "echo a | cat; echo b\n", stderr: "" });
});

it("reads what Windows PowerShell saves: UTF-16 with CRLF", async () => {
  const exit = await flatten("pwsh", Buffer.from("\uFEFF'é'\r\n'b'\r\n", "utf16le"));
  expect(exit).toMatchObject({ code: 0, stdout: "'é'; 'b'\n" });
});

it("prints what it must leave alone unchanged, with the reason apart", async () => {
  const script = "cat <<EOF\r\na\r\nEOF";
  const exit = await flatten("bash", script);
  expect(exit).toMatchObject({ code: 1, stdout: script, stderr: expect.stringContaining("here-document") });
});

it("names the shells when given another", async () => {
  expect(await flatten("csh", "ls")).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("pwsh") });
});
