import { describe, expect, it } from "vitest";
import { flattenCommand, shells } from "../../src/shell/index.js";
import { oddCases } from "./support/cases.js";
import { mutate } from "./support/generate.js";

const leftAlone = (reason) => ({ ok: false, reason: expect.stringMatching(reason) });

describe("the line", () => {
  it.each([
    ["bash", "npm install \\\n  zod  # validation\nnpm test\n", "npm install zod; npm test"],
    ["bash", "if a\nthen\n  b &\nelse\n  c |\n  d\nfi", "if a; then b & else c | d; fi"],
    ["bash", "case $x in\n  a)\n    b\n    ;;\nesac", "case $x in a) b ;; esac"],
    ["bash", "a=(\n  1\n  2\n)", "a=( 1 2 )"],
    ["bash", "echo 'a\\\nb' \"c\nd\"", String.raw`echo $'a\\\nb' "c"$'\n'"d"`],
    ["bash", "echo `echo \\`a\\` b`\nfor i in a\ndo\nb\ndone", "echo `echo \\`a\\` b`; for i in a; do b; done"],
    ["sh", 'echo "a\nb"', "_nl=$(printf '\\n.'); _nl=${_nl%.}; echo \"a${_nl}b\""],
    ["zsh", "print ${(U)x}\nprint b", "print ${(U)x}; print b"],
    ["fish", "if a\n  echo 'b\nc'\nend", String.raw`if a; echo 'b'\n'c'; end`],
    ["pwsh", "if ($a) {\n  1,\n  2\n}\nelse {\n  3\n}", "if ($a) { 1, 2 } else { 3 }"],
    ["pwsh", "'it''s\n$x `\"'", '"it\'s`n`$x ```""'],
  ])("in %s, of %j", async (shell, script, command) => {
    expect(await flattenCommand(script, shell)).toEqual({ ok: true, command });
  });

  it("is given for a one-line command, whatever that does", async () => {
    expect(await flattenCommand("echo $LINENO\n", "bash")).toEqual({ ok: true, command: "echo $LINENO" });
  });
});

describe("what is left alone", () => {
  it.each([
    ["bash", "cat <<EOF\na\nEOF", /here-document/],
    ["bash", "x=$(cat <<EOF\na\nEOF\n)", /here-document/],
    ["bash", "shopt -s expand_aliases\nalias hi=ls\nhi", /alias "hi"/],
    ["bash", 'builtin alias "$name=ls"\nhi', /alias/],
    ["bash", "alias done=ls\nfor i in a; do :; done", /alias "done"/],
    ["bash", "eval 'alias hi=ls'\nhi", /runs text as code/],
    ["bash", "BASH_ALIASES[hi]=ls\nhi", /BASH_ALIASES/],
    ["bash", "shopt -s extglob\nls @(a|b)", /extglob/],
    ["bash", "shopt -s extglob\n!(a)", /extglob/],
    ["bash", "set -eo posix\nls", /"posix"/],
    ["bash", "set -v\nls", /"-v"/],
    ["bash", "shopt -s failglob\nls *.none\nls", /failglob/],
    ["bash", "LC_ALL=C\necho $'\\u00e9'", /LC_ALL/],
    ["bash", "ls\necho $((LINENO + 1))", /LINENO/],
    ["bash", "trap 'echo $LINENO' ERR\nfalse", /LINENO/],
    ["bash", 'f() { echo "a\nb"; }\ndeclare -f f', /print code/],
    ["bash", "ls\nset | grep ls", /lists every variable/],
    ["bash", "ls\ncd nowhere 2>&1", /line numbers/],
    ["bash", "readonly x=1\nx=2\nls", /line 2 .* skips the rest/],
    ["bash", "echo $((1 / 0))\nls", /skips the rest/],
    ["bash", 'echo "${x:-a\nb}"', /inside an expansion/],
    ["bash", "echo `echo \\$a\nls`", /backticks/],
    ["bash", "ls\nif true; then", /line 2 has a syntax error/],
    ["bash", "ls\necho $(if)", /syntax error/],
    ["bash", "ls\necho (a", /line 2 has a syntax error/],
    ["bash", "for i in a; do ls\n; done", /syntax error/],
    ["bash", "[[ a\n== b ]]", /syntax error/],
    ["bash", "((echo a)\n(echo b))", /two subshells/],
    ["bash", "{ read a; } < f\ncat &", /standard input/],
    ["bash", "case a in a) for i\nin b; do :; done; esac", /inside case/],
    ["zsh", "a=(1 2)#c\nls", /bracket/],
    ["bash", `echo "$(echo \${u:-'a\nb'})"`, /inside an expansion/],
    ["bash", "ls\necho $(a=(\\;))", /array in a substitution/],
    ["sh", "ls\nls &> f", /POSIX sh/],
    ["zsh", "echo $(((2 > 1))\n)", /two subshells/],
    ["sh", "ls\na=(1 2)", /POSIX sh/],
    ["sh", "[[ a &&\nb ]]", /POSIX sh/],
    ["sh", "x='a\nb'\nset", /lists its variables/],
    ["zsh", "setopt RC_QUOTES\necho 'a''b'", /RC_QUOTES/],
    ["zsh", "alias -g G='| grep'\nls", /alias/],
    ["zsh", "emulate sh\nls", /emulate/],
    ["zsh", "ls\necho a}", /brace/],
    ["zsh", "ls\necho a }", /syntax error/],
    ["zsh", "ls\nprint -P 'line %i'", /%i in a prompt/],
    ["zsh", "ls\necho ${(%):-%I}", /%I in a prompt/],
    ["zsh", "for x (a b) {\necho $x\n}", /doesn't know/],
    ["fish", "if true\necho a", /expected end/],
    ["fish", "echo a\nend", /outside a block/],
    ["fish", "echo a |\n", /syntax error/],
    ["fish", "echo a\necho $?", /syntax error/],
    ["fish", "echo a\nstatus line-number", /own lines/],
    ["fish", "function f\nend\nfunctions f", /prints a function/],
    ["fish", "echo {a,\nb}", /middle of a word/],
    ["fish", "echo \\ #a\necho b", /middle of a word/],
    ["fish", 'echo "$(echo a)$(echo b)\n("', /touches a substitution/],
    ["fish", 'echo "$(echo a) b\n(c)"', /bracket after a substitution/],
    ["pwsh", "[string]$( '(' # )\n)", /lone bracket/],
    ["pwsh", "[string]$( # (\n1)", /lone bracket/],
    ["pwsh", "$a = @'\nb\n'@", /here-string/],
    ["pwsh", "#Requires -Version 7\nls", /#Requires/],
    ["pwsh", "cmd --% a\nls", /--%/],
    ["pwsh", "echo a`\nb", /touches a word/],
    ["pwsh", "echo a ` \nb", /syntax error/],
    ["pwsh", "ls\n$MyInvocation.ScriptLineNumber", /ScriptLineNumber/],
    ["pwsh", '$b = {\n1\n}\n"$b"', /script block/],
    ["pwsh", 'function f($b) { "$b" }\nf {\n1\n}', /script block/],
    ["pwsh", "if ($a) {\n1", /syntax error/],
    ["pwsh", "1\n\n| ls", /syntax error/],
    ["pwsh", "(1\n+ 2)", /syntax error/],
  ])("in %s: %j", async (shell, script, reason) => {
    expect(await flattenCommand(script, shell)).toEqual(leftAlone(reason));
  });

  it("includes any command for a shell that is not known", async () => {
    expect(await flattenCommand("ls", "constructor")).toEqual(leftAlone(/not one of the shells bash, sh/));
  });
});

describe.each(shells)("any input to %s", (shell) => {
  const nested = (depth) => `echo ${"$(echo ".repeat(depth)}a\n${")".repeat(depth)}`;

  it("gives the same line with a byte order mark and CRLF", async () => {
    for (const script of oddCases(shell)) {
      const pasted = `\uFEFF${script.replaceAll("\n", "\r\n")}`;
      expect(await flattenCommand(pasted, shell)).toEqual(await flattenCommand(script, shell));
    }
  });

  it("is left alone past the limits, and not before", async () => {
    expect(await flattenCommand(`echo '${"é".repeat(500_000)}'`, shell)).toEqual(leftAlone(/over 1 MB/));
    expect(await flattenCommand(nested(201), shell)).toEqual(leftAlone(/200 levels/));
    expect(await flattenCommand(nested(50_000), shell)).toEqual(leftAlone(/200 levels/));
    expect(await flattenCommand(nested(200), shell)).toMatchObject({ ok: true });
    expect(await flattenCommand("echo a\rb", shell)).toEqual(leftAlone(/carriage return/));
  });

  it("gives one line or a reason, however it is damaged", async () => {
    for (const script of ["", "\n", ...mutate(oddCases(shell), 600, 3)]) {
      const result = await flattenCommand(script, shell);
      expect(result.ok ? result.command : result.reason.slice(0, 1)).toMatch(result.ok ? /^[^\n]*$/ : /\w/);
    }
  });
});
