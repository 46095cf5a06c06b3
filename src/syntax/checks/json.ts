import { type Check, lineAt, type SyntaxFinding } from "./finding.js";

/** Files whose readers take comments and trailing commas, whether or not this one has any yet. */
const lenientNames =
  /\.jsonc$|(?:^|\/)(?:[jt]sconfig[^/]*|\.eslintrc|\.babelrc|\.?devcontainer|tslint|typedoc|deno|turbo|nx|rush|api-extractor|\.?cspell|pyrightconfig|appsettings[^/]*|launchSettings|language-configuration)\.json$|(?:^|\/)\.(?:vscode|zed)\//i;

export const checkJson: Check = async (path, before, after) => {
  if (isStrictJson(after) || after.trim() === "") return [];
  const hadComments = Boolean(before?.trim()) && !isStrictJson(before ?? "");
  if (hadComments && (await firstError(before ?? "", "lenient"))) return [];
  const error = await firstError(after, hadComments || lenientNames.test(path) ? "lenient" : "strict");
  return error ? [error] : [];
};

function isStrictJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function firstError(text: string, dialect: "strict" | "lenient"): Promise<SyntaxFinding | undefined> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  let first: SyntaxFinding | undefined;
  const onError = (code: Parameters<typeof printParseErrorCode>[0], offset: number) => {
    const words = printParseErrorCode(code).replace(/\B(?=[A-Z])/g, " ");
    first ??= { line: lineAt(text, offset), message: `invalid JSON: ${words.toLowerCase()}` };
  };
  const isLenient = dialect === "lenient";
  visit(text, { onError }, { disallowComments: !isLenient, allowTrailingComma: isLenient, allowEmptyContent: true });
  return first;
}
