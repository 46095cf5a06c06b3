import { type ChatRequest, plan, type Reply, startModel } from "./model.js";

export const sourceOf = (name: string, keyword = "var") =>
  `${keyword} value = "${name}";\n\n\n\n// The end of ${name}.\n`;

/** Fails when the sources hold BROKEN, or both LEFT and RIGHT. With a log's path, it counts its runs there. */
const check = `
const fs = require("node:fs");
if (process.argv[2]) fs.appendFileSync(process.argv[2], ".");
const all = fs.readdirSync("src").map((name) => fs.readFileSync("src/" + name, "utf8")).join("");
if (all.includes("BROKEN") || (all.includes("LEFT") && all.includes("RIGHT"))) {
  console.error("The sources are broken");
  process.exit(1);
}
`;

/** A project with one source file for each name, and the job `modern`, which turns `var` into `const`. */
export function jobProject(names: Iterable<string>, job: object = {}, settings: object = {}): Record<string, string> {
  const modern = { request: "Use const in place of var", files: "src/*.js", match: "^var ", ...job };
  return {
    ...Object.fromEntries([...names].map((name) => [`src/${name}.js`, sourceOf(name)])),
    "check.cjs": check,
    ".github/suture.yml": JSON.stringify({ test: "node check.cjs", repairs: 0, ...settings, jobs: { modern } }),
  };
}

export function filesOf({ messages }: ChatRequest): string[] {
  return /^Write only these files: (.*)$/m.exec(messages[1]?.content ?? "")?.[1]?.split(", ") ?? [];
}

export const replacing = (file: string, search: string, code: string) => ({ file, type: "replace", search, code });

/** The job's change to one file, with a word that the check may object to. */
export function modernise(file: string, word?: string) {
  const line = sourceOf(file.replace(/^src\/|\.js$/g, "")).split("\n")[0] ?? "";
  return replacing(file, line, line.replace("var", "const") + (word ? ` // ${word}` : ""));
}

type Special = (file: string, attempt: number) => Reply | undefined | Promise<Reply | undefined>;

/** A model that does the job properly, except where `special` answers for a batch's first file. */
export async function startJobModel(special: Special = () => undefined) {
  const model = await startModel(async (request) => {
    const files = filesOf(request);
    const attempt = request.messages.filter(({ role }) => role === "assistant").length;
    return (
      (await special(files[0] ?? "", attempt)) ??
      plan(
        "Use const",
        files.map((file) => modernise(file)),
      )
    );
  });
  /** The names that the model was asked about since the last look. */
  const asked = () =>
    model.calls
      .splice(0)
      .flatMap(({ body }) => filesOf(body).map((file) => file.replace(/^src\/|\.js$/g, "")))
      .sort()
      .join("");
  return { ...model, asked };
}

export const breaking =
  (words: Record<string, string>): Special =>
  (file) =>
    words[file] ? plan("Use const", [modernise(file, words[file])]) : undefined;
