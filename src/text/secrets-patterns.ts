/** Where a key-like string lies in a text. It never spans lines. */
export type Span = { start: number; end: number };

export const maskPrefix = "MASKED_SECRET_";

// Every pattern starts at a boundary or a literal and bounds what it repeats, so a scan takes linear time.
const issuedKeys = [
  /(?:gh[pousr]_[A-Za-z0-9]{20,255}|github_pat_\w{22,255})/,
  /gl(?:pat|dt|rt|ptt)-[\w-]{20,255}/,
  /sk-(?:proj|ant|svcacct|admin|or|live|test)-[\w-]{16,400}/,
  /sk-(?=[\w-]{0,40}[A-Z0-9][\w-]{0,40}[A-Z0-9])[\w-]{0,20}[A-Za-z0-9]{20}[\w-]{0,400}/,
  /(?:[sr]k_(?:live|test)|whsec)_[A-Za-z0-9]{16,255}/,
  /(?:AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}(?![A-Za-z0-9+/])/,
  /AIza[\w-]{30,60}/,
  /(?:ya29\.|GOCSPX-)[\w-]{24,2000}/,
  /(?:xox[abeprs]|xapp)-\d[A-Za-z0-9-]{10,255}/,
  /(?:npm|hf|gsk|r8|shpat|shpss|dop_v1|lin_api)_(?=[a-z]{0,60}[A-Z0-9])[A-Za-z0-9]{32,255}/,
  /(?:pypi-AgE|xai-(?=[A-Za-z0-9]{40})|dckr_pat_|hvs\.(?=[\w-]{60})|AGE-SECRET-KEY-1)[\w-]{24,400}/,
  /SG\.[\w-]{22}\.[\w-]{43}/,
  /eyJ[\w-]{8,2000}\.eyJ[\w-]{8,8000}\.[\w-]{16,2000}/,
];

const secretWord =
  "(?:secret|(?<!publickey)token|passw(?:or)?d|passphrase|pwd|credentials?|(?:api|access|account|auth|private|secret|signing|encryption|master|license)[_-]?key)";

/** Each pattern's first group is the key. */
const rules: { pattern: RegExp; accepts?(value: string): boolean }[] = [
  // An escaped line break, as in a JSON string, is a boundary too.
  {
    pattern: new RegExp(
      `(?:(?<![\\w+-])|(?<=\\\\[nrt]|^[+-]))(${issuedKeys.map(({ source }) => source).join("|")})`,
      "dgm",
    ),
  },
  { pattern: /hooks\.slack\.com\/services\/(T\w{6,14}\/B\w{6,14}\/\w{20,40})/dg },
  { pattern: /:\/\/[^\s:/@"'`]{0,100}:([^\s/@"'`]{6,200})@[\w[]/dg, accepts: isRealPassword },
  { pattern: /\b(?:Bearer|Basic) ([\w+/.~-]{20,2000}={0,2})/dg, accepts: looksRandom },
  {
    pattern: new RegExp(
      `${secretWord}(?:_?(?:base|value|id|\\d))?["'\\]]{0,2}(?:: ?\\w{3,6})?[ \\t]{0,20}(?::=|=>|[:=])[ \\t]{0,20}["'\`]([^\\s"'\`\\\\]{12,2000})["'\`]`,
      "dgi",
    ),
    accepts: looksRandom,
  },
  {
    pattern: new RegExp(
      `${secretWord}(?:_base)?[ \\t]{0,20}[:=][ \\t]{0,20}([\\w+/-]{16,2000}={0,2})(?=[\\s&;"']|$)`,
      "dgi",
    ),
    accepts: looksRandom,
  },
];

/** In order, and never overlapping. */
export function findKeys(text: string): Span[] {
  const spans = privateKeyLines(text);
  for (const { pattern, accepts } of rules) {
    for (const match of text.matchAll(pattern)) {
      const [start, end] = match.indices?.[1] ?? [0, 0];
      const value = text.slice(start, end);
      if (!value.includes(maskPrefix) && (accepts?.(value) ?? true)) spans.push({ start, end });
    }
  }
  const merged: Span[] = [];
  for (const span of spans.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && span.start < last.end) last.end = Math.max(last.end, span.end);
    else merged.push(span);
  }
  return merged;
}

/** The base64 after a PEM header, whether it lies on lines of its own or in string literals. */
function privateKeyLines(text: string): Span[] {
  const spans: Span[] = [];
  const header =
    /-----BEGIN [A-Z0-9 ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:\s{1,40}(?:Proc-Type|DEK-Info|Version|Comment): .{0,80}){0,4}/g;
  const line = /(?:\\[rn]|[\s"'`,.#*>\\-]|\+(?=\s)|\/\/ ){0,200}([A-Za-z0-9+/=]+)/dy;
  for (const match of text.matchAll(header)) {
    line.lastIndex = match.index + match[0].length;
    for (let count = 0, next = line.exec(text); next; count++, next = line.exec(text)) {
      const [start, end] = next.indices?.[1] ?? [0, 0];
      const isFull = end - start >= 40;
      if (isFull || (count > 0 && next[1] !== "END" && next[1] !== "MASKED")) spans.push({ start, end });
      if (!isFull) break;
    }
  }
  return spans;
}

const placeholder = /example|placeholder|change_?me|your[_-]|dummy|x{6}|\*{3}|\.{3}|\$[{(]|\{\{|^[$<%{[]|:\/\//i;

function isRealPassword(value: string): boolean {
  return (
    !placeholder.test(value) && !/[{}]/.test(value) && /[a-z]/i.test(value) && /\d|[a-z][A-Z].*[a-z][A-Z]/.test(value)
  );
}

/** Names and phrases are made of words; a key switches between letters, capitals and digits all the time. */
function looksRandom(value: string): boolean {
  if (placeholder.test(value) || /^sha\d{1,3}[-:]/.test(value) || new Set(value).size < 8) return false;
  const words = value.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const numbers = words.filter((word) => /\d/.test(word)).length;
  const meanLength = words.join("").length / words.length;
  return numbers >= 3 || (words.length >= 5 && meanLength < (numbers > 0 ? 3.4 : 2.9));
}
