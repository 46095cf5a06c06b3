import { expect, it } from "vitest";
import { newSyntaxErrors } from "../../src/syntax/index.js";

it.each([
  ["a.js", "a();\n", "a();\nb(;\n", 2],
  ["a.ts", "", "let a: = 1;\n", 1],
  ["a.py", "", "a = 1\n  b = 2\n", 2],
  ["a.py", "", "def f():\nreturn 1\n", 1],
  ["a.c", "", "int f(void) { return MAX(1; }\n", 1],
  ["a.sh", "", "if a; then b\n", 2],
  ["a.js", "let = = 1;\n\na();\n", "let = = 1;\n\na();\nb(1 2);\n", 4],
  ["a.json", "{}", '{\n  "a": 1,\n}', 3],
  ["a.json", "// old\n{}", "// old\n{ a }", 2],
  ["a.yml", "a: 1\n", "a: 1\na: 2\n", 2],
  ["a.yml", "a: ${{ b }}\n", "a: ${{ b }}\n c: d\n", 1],
  ["a.toml", "a = 1\n", "a = 1\nb =\n", 2],
])("finds the error that an edit adds to %s: %j to %j", async (path, before, after, line) => {
  expect((await newSyntaxErrors(path, before, after))[0]).toMatchObject({ line });
});

it.each([
  ["a.js", "const a = <p>R&D</p>;"],
  ["a.js", "// @flow\nfunction f(a: string): void {}"],
  ["a.ts", "export type * from './a';\ninterface A<in T> {}\nawait load<typeof import('a')>();"],
  ["a.ts", `${"/".repeat(80)}\n`.repeat(5).concat("interface A {\n  <T>(a: T): void\n  <U>(b: U): void\n}")],
  ["a.py", "class A[T = int]: pass"],
  ["a.rs", 'unsafe extern "C" { pub safe fn f(); }'],
  ["a.cs", "class A { int[] b = []; }"],
  ["a.h", "template <class T> class A : public B { int c GUARDED_BY(mu); };"],
  ["a.c", "int f(void) {\n  list_for_each(a, b) {\n    g(va_arg(ap, char *));\n  }\n}"],
  ["a.sh", "echo $((10#$c)); cat <<A <<B\nA\nB"],
  ["tsconfig.json", '{ /* on */ "strict": true, }'],
  ["a.json", "\ufeff{}"],
  ["a.yaml", "{{- if .Values.a }}\nb: {{ .c }}\n{{- end }}"],
  ["a.yaml", "a: !Ref b\n---\nc: 1"],
  ["a.txt", "((("],
])("accepts valid %s: %j", async (path, text) => {
  expect(await newSyntaxErrors(path, null, `${text}\n`)).toEqual([]);
});

it.each([
  ["a.js", "let = = 1;\n", "a();\n"],
  ["a.json", "{ <%= a %> }\n", "\n"],
  ["a.yml", "a: [\n", "b: 1\n"],
])("does not blame an edit for what was wrong with %s", async (path, before, added) => {
  expect(await newSyntaxErrors(path, before, added + before)).toEqual([]);
});
