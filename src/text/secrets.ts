import { type Result, refuse } from "../errors/index.js";
import { sha256 } from "./digest.js";
import { findKeys, maskPrefix } from "./secrets-patterns.js";

export const maskPattern = new RegExp(`${maskPrefix}[0-9a-f]{0,10}`, "g");
const maskOf = (key: string) => maskPrefix + sha256(key, 10);

/** Puts a mask in place of each key-like string. The same key always gets the same mask, and no line moves. */
export function maskKeys(text: string): string {
  return replaceKeys(text, maskOf);
}

/** Puts the keys of `fileTexts` back into what a model wrote. Any other mask is refused, so none is ever written. */
export function restoreKeys(modelText: string, ...fileTexts: string[]): Result<{ text: string }> {
  const masks = modelText.match(maskPattern);
  if (!masks) return { ok: true, text: modelText };

  const keys = new Map<string, string>();
  for (const text of fileTexts) {
    // A file may itself hold something that looks like a mask.
    for (const literal of text.match(maskPattern) ?? []) keys.set(literal, literal);
    for (const key of findKeys(text).map(({ start, end }) => text.slice(start, end))) keys.set(maskOf(key), key);
  }
  const unknown = masks.find((mask) => !keys.has(mask));
  if (unknown === undefined)
    return { ok: true, text: modelText.replace(maskPattern, (mask) => keys.get(mask) ?? mask) };
  return refuse(
    "placeholder",
    `${unknown} is a mask, and stands for no secret in this file. ` +
      "Leave each mask in the file where it was found; elsewhere, read the value from there or from the environment.",
  );
}

/** Hides `secrets`, as they are and as programs commonly encode them, and every key-like string. */
export function createRedactor(secrets: readonly string[]): (text: string) => string {
  const forms = [...new Set(secrets.flatMap(formsOf))].sort((a, b) => b.length - a.length);
  return (text) =>
    replaceKeys(
      forms.reduce((redacted, form) => redacted.replaceAll(form, "***"), text),
      () => "***",
    );
}

/** Whether an environment variable's name suggests that it holds a credential. */
export function isSecretName(variableName: string): boolean {
  return /SECRET|TOKEN(?!IZER|S_)|PASSW(?:OR)?D|PASSPHRASE|CREDENTIAL|(?:API|ACCESS|PRIVATE)KEY|(?:^|[_-])(?:KEY|PASS|PAT|AUTH|DSN|JWT|COOKIE)(?:$|[_-])|(?:[_-]PWD|WEBHOOK(?:_URL)?|CONNECTION_?STRING)$/i.test(
    variableName,
  );
}

function replaceKeys(text: string, replacement: (key: string) => string): string {
  let result = "";
  let position = 0;
  for (const { start, end } of findKeys(text)) {
    result += text.slice(position, start) + replacement(text.slice(start, end));
    position = end;
  }
  return result + text.slice(position);
}

/** Hiding anything shorter, such as a local server's dummy key `x`, would shred ordinary text. */
const shortestSecret = 6;

function formsOf(untrimmed: string): string[] {
  const secret = untrimmed.trim();
  if (secret.length < shortestSecret) return [];
  const bytes = Buffer.from(secret);
  // Inside a longer base64 text, such as a Basic header, the value can start at any of three offsets.
  const embedded = [0, 1, 2].map((offset) =>
    Buffer.concat([Buffer.alloc(offset), bytes])
      .toString("base64")
      .slice(Math.ceil((offset * 4) / 3), Math.floor(((offset + bytes.length) * 4) / 3)),
  );
  const base64 = [bytes.toString("base64"), ...embedded];
  const lines = secret.split(/\s*\n\s*/).filter((line) => line.length >= 16 && !line.startsWith("-----"));
  return [
    secret,
    ...lines,
    ...base64,
    ...base64.map((form) => form.replaceAll("+", "-").replaceAll("/", "_")),
    encodeURIComponent(bytes.toString()),
    JSON.stringify(secret).slice(1, -1),
    bytes.toString("hex"),
  ];
}
