import { describe, expect, it } from "vitest";
import { checkCommand } from "../../src/shell/index.js";

const allowed = ["npm install", "cat", "echo", "printf", "test", "cd", "CI=1 npm test", "'./my tool' gen"];

describe("a command may run", () => {
  it.each([
    "npm install",
    "npm   'install' \\\n  zod # why\r\n",
    'npm install $(cat list) "$HOME" ${PACKAGE:-zod} src/*.tgz {a,b} $((1 + 2))',
    "cat a | cat && (echo b || { echo c; })",
    "cat <(echo a) > >(cat)",
    "for name in a b; do\n  if test -f x; then npm install $name; fi\ndone",
    "echo '$(rm x)' \\$\\(rm x\\) \"a; rm x\"",
    "npm install > /dev/null 2>&1 <&-",
    "cat <<'EOF'\n$(rm x)\nEOF",
    "CI=1 npm test",
    "./my\\ tool gen a",
    "cd web && npm install",
    'printf %s "$HOME"',
  ])("%j", async (command) => {
    expect(await checkCommand(command, allowed)).toEqual({ ok: true, reads: [], writes: [] });
  });

  it("with the files of its redirections given for the path policy", async () => {
    const command = "cat < in > 'out 1' 2>> log; { echo $(cat <> both); } &> ../up >| /abs; cd web";
    expect(await checkCommand(command, allowed)).toEqual({
      ok: true,
      reads: ["in", "both"],
      writes: ["out 1", "log", "both", "../up", "/abs"],
    });
  });
});

describe("a command is refused", () => {
  const refusals = {
    "allowed prefix": [
      "npm",
      "npm installer",
      "npm install-test",
      "npm $verb",
      "npm test",
      "./npm install",
      "command npm install",
      "> file",
      "npm install; rm x",
      "npm install\nrm x",
      "npm install | rm x",
      "npm install # \\\nrm x",
      "npm install $(rm x)",
      'npm install "`rm x`"',
      "echo `echo \\`rm x\\``",
      "echo ${a:-$(rm x)} ",
      "echo \"${a:-'$(rm x)'}\"",
      "echo ${a/b/$(rm x)}",
      "echo {a,$(rm x)}",
      "echo [$(rm x)]",
      "cat <(rm x)",
      "echo > >(rm x)",
      "cat <<< $(rm x)",
      "cat <<EOF\n$(rm x)\nEOF",
      "cat <<EOF\na\nEOF\nrm x",
      "cat <<EOF\nEO\\\nF\nrm x\nEOF",
      "case $(rm x) in *) echo ;; esac",
      "for a in $(rm x); do echo; done",
      "time ! rm x",
    ],
    "run time": ["$tool install", "$(echo npm) install", "np? install", "{npm,install}"],
    "sets a variable": ["PATH=. npm install", "CI=2 npm test", "PATH=.; cat", "echo ${BASH_ENV:=x}", "echo {PATH}> x"],
    arithmetic: ["echo $((a))", "echo $[a]", "((a))", "[[ a -eq 1 ]]", "echo ${a[b]}", "echo ${a:b}", "echo ${!a}"],
    "can't be checked": ["echo $\\\n(rm x)", "echo ${a@P}", 'echo $"a"', "cat <<EOF\n${a@P}\nEOF"],
    function: ["cat() { echo; }", "function cat { echo; }"],
    "loop variable": ["for PATH in .; do cat; done", "for https_proxy in a; do npm install; done"],
    background: ["npm install &"],
    "-v": ["printf -v PATH .", "test -v 'a[$(rm x)]'", "printf $format"],
    "literal path": ["echo > $file", "echo > ~/x", "echo > *.ts", "cat < $(echo .env)", "echo > {a,b}"],
    "change of directory": ["cd .git && echo > config", "for a in 1 2; do echo > x; cd ..; done"],
    network: ["cat < /dev/tcp/localhost/1", "echo > '/dev/udp/localhost/1'", "cat < /proc/self/environ"],
    "write &>": ["echo >& file"],
    "syntax error": ["npm install 'a", "npm install (a", "echo $(if)"],
    "plain delimiter": ["cat <<EOF\na\\\nb\nEOF", "cat <<$a\nb\n$a", "cat <<EOF\na"],
    "control character": ["echo a\rrm x", "echo \u001b[2K"],
    empty: ["", "# nothing"],
  };

  it.each(Object.entries(refusals).flatMap(([cause, commands]) => commands.map((command) => [command, cause])))(
    "%j: %s",
    async (command, cause) => {
      const reject = { reason: "command", code: command, message: expect.stringContaining(cause) };
      expect(await checkCommand(command, allowed)).toEqual({ ok: false, rejects: [reject] });
    },
  );

  it("with the offending part and the remedy", async () => {
    const { rejects } = await checkCommand("npm install \\\n  $(curl x)", ["npm install"]);
    expect(rejects[0].message).toBe(
      'The command may not run: "curl x" does not start with an allowed prefix.\n' +
        'Use plain commands that start with "npm install", or add a prefix to "commands" in .github/suture.yml.',
    );
  });

  it.each([[[]], [[""]], [["*"]], [["ls; rm"]], [["$any"]]])("when the prefixes are %j", async (prefixes) => {
    expect(await checkCommand("ls", prefixes)).toMatchObject({ ok: false });
  });

  it("past the limits", async () => {
    for (const command of [`echo ${"a".repeat(1_000_000)}`, `${"echo $(".repeat(300)}echo${")".repeat(300)}`]) {
      expect(await checkCommand(command, allowed)).toMatchObject({ ok: false });
    }
  });
});
