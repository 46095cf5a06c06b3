import { parse, TomlError } from "smol-toml";
import { firstLine } from "../../text/index.js";
import type { Check, SyntaxFinding } from "./finding.js";

export const checkToml: Check = async (_path, before, after) => {
  const error = firstError(after);
  const isTemplate = /(?<!\$)\{\{|\{%/.test(after.split("\n")[(error?.line ?? 0) - 1] ?? "");
  return error && !isTemplate && !firstError(before ?? "") ? [error] : [];
};

function firstError(text: string): SyntaxFinding | undefined {
  try {
    parse(text, { integersAsBigInt: "asNeeded" });
    return undefined;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return { line: error.line, message: firstLine(error.message).replace("Invalid TOML document", "invalid TOML") };
  }
}
