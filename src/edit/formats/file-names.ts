const namesWithoutExtension = /^((Make|Docker|Container|Gem|Rake|Proc|Just|Jenkins|Vagrant|Brew)file|LICENSE|README)$/i;
const label = /^(?:(?:new |updated? |edit |create )?file(?: ?(?:name|path))?|path)\**:\**\s*/i;

/** With no folder, only a known extension tells `cart.py` from the method `cart.total`. */
const knownExtension =
  /\.([cm]?[jt]sx?|pyi?|go|mod|rs|java|kts?|scala|swift|[ch](pp|xx)?|cc|cs|rb|php|exs?|lua|dart|sql|(ba|z)?sh|ps1|mdx?|rst|txt|json\w?|ya?ml|toml|ini|cfg|conf|xml|html|vue|svelte|s?css|less|tf|proto|gradle)$/;

const isSurelyPath = (text: string) =>
  looksLikePath(text) && (/[/\\]|^\./.test(text) || knownExtension.test(text) || namesWithoutExtension.test(text));

function looksLikePath(text: string): boolean {
  if (!/^[\p{L}\p{N}_.@~/\\$+[(-][\p{L}\p{N}_.@~/\\$+[\]()-]*$/u.test(text) || /(\.\.|\(\))$/.test(text)) return false;
  return /\.[A-Za-z][\w-]*$/.test(text) || /\w\/\w/.test(text) || namesWithoutExtension.test(text);
}

/** The file that a line names when it says nothing else: `src/a.py`, "**File:** `a.py`", "### a.py:". */
export function fileNameOn(line: string): string | undefined {
  if (line.length > 400) return undefined;
  const plain = line
    .trim()
    .replace(/^(#+|\/\/|[-*]|\d+\.)\s+/, "")
    .replace(/^\*\*/, "");
  const isLabelled = label.test(plain);
  const name = plain.replace(label, "").replace(/^[`"'*]+|[`"'*:]+$/g, "");
  const hasSpaces = /^(\S+\/)?[\w-]+( [\w-]+){1,2}\.[a-z]{1,5}$/.test(name) && (name.includes("/") || /^`/.test(plain));
  const isUnadorned = name === line.trim();
  return (isUnadorned ? looksLikePath(name) : isSurelyPath(name)) || hasSpaces || (isLabelled && name !== "")
    ? name
    : undefined;
}

/** The one file that a sentence leading up to an edit names: "In `src/a.py`, change this:". */
export function fileMentionedIn(line: string): string | undefined {
  if (line.length > 400) return undefined;
  const quoted = [...line.matchAll(/`([^`\s]+)`|\*\*([^*\s]+)\*\*/g)].map((match) => match[1] ?? match[2] ?? "");
  const paths = quoted.filter(isSurelyPath);
  return new Set(paths).size === 1 ? paths[0] : undefined;
}

/** The file in a fence's info string: "python src/a.py", "ts:src/a.ts", `js title="a.js"`. */
export function fileInFenceInfo(info: string): string | undefined {
  return info.split(/[\s:="']+/).find(looksLikePath);
}

/** The path on a `---` or `+++` line, without its timestamp or git's quoting. */
export function pathInHeader(text: string): string {
  const quoted = /^"((?:[^"\\]|\\.)*)"/.exec(text.trim())?.[1];
  if (quoted !== undefined) return unquoteGitPath(quoted);
  const [name = ""] = text.trim().split(/\t| \d{4}-\d\d-\d\d| \((?:original|modified|old|new|revision|working)/, 1);
  return name.trim();
}

function unquoteGitPath(quoted: string): string {
  const escapes: Record<string, string> = { t: "\t", n: "\n", r: "\r" };
  return quoted.replace(/((?:\\[0-7]{3})+)|\\(.)/g, (_, octal: string | undefined, character: string) => {
    if (!octal) return escapes[character] ?? character;
    const bytes = octal.split("\\").slice(1);
    return Buffer.from(bytes.map((digits) => Number.parseInt(digits, 8))).toString();
  });
}

export function normalizePath(path: string): string {
  return path.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
}
