import { parseAllDocuments } from "yaml";
import { type Check, lineAt } from "./finding.js";

/** Helm, Jinja and ERB tags. GitHub's `${{ }}` is plain YAML. */
const templateTag = /(?<!\$)\{\{|\{%|<%/;

export const checkYaml: Check = async (_path, before, after) => {
  const errors = errorsIn(after);
  if (errors.length === 0) return [];
  const old = errorsIn(before ?? "");
  // A repeated key leaves the rest of the file readable. Any other error makes what follows meaningless.
  if (old.some(({ code }) => code !== "DUPLICATE_KEY")) return [];
  const fresh = errors.filter(({ code }) => code !== "DUPLICATE_KEY" || old.length === 0);
  const isTemplate = templateTag.test(after.replace(/"[^"\n]*"|'[^'\n]*'/g, ""));
  if (isTemplate) return [];
  return fresh.map(({ pos, message }) => ({ line: lineAt(after, pos[0]), message: `invalid YAML: ${message}` }));
};

function errorsIn(text: string) {
  return parseAllDocuments(text, { prettyErrors: false, merge: true }).flatMap(({ errors }) => errors);
}
