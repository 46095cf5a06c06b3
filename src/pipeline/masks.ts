import type { Result } from "../errors/index.js";
import { createRedactor, maskKeys, restoreKeys, sha256 } from "../text/index.js";

/** What stands in for secrets. The model's masks can be undone, so that none is ever written in a secret's place. */
export type Masks = {
  /** For the model: the run's own secrets, and every key-like string. */
  mask(text: string): string;
  /** The run's own secrets alone, for text that may hold a key which its author wants written. */
  maskOwn(text: string): string;
  /** Puts back the secrets of `fileTexts`, and refuses any other mask. */
  restore(text: string, ...fileTexts: string[]): Result<{ text: string }>;
  /** For people. */
  redact(text: string): string;
};

/** A value such as `ollama`, `postgres` or `604800` guards nothing, and hiding it would shred the code. */
const isCommonplace = (value: string) => value.length < 6 || /^(?:[a-z]{1,11}|\d{1,7})$/i.test(value);

export function createMasks(secrets: readonly string[]): Masks {
  const values = secrets.map((secret) => secret.trim()).filter((value) => !isCommonplace(value));
  // Line by line, so that no line moves.
  const own = [...new Set(values.flatMap((value) => value.split(/\s*\n\s*/)))]
    .filter((value) => !isCommonplace(value) && !value.startsWith("-----"))
    .sort((one, other) => other.length - one.length)
    .map((value) => ({
      value,
      mask: `MASKED_SECRET_${sha256(value, 10)}`,
    }));
  const maskOwn = (text: string) => own.reduce((masked, { value, mask }) => masked.replaceAll(value, mask), text);

  return {
    mask: (text) => maskOwn(maskKeys(text)),
    maskOwn,
    restore(text, ...fileTexts) {
      const present = own.filter(({ value }) => fileTexts.some((fileText) => fileText.includes(value)));
      const unmasked = present.reduce((result, { value, mask }) => result.replaceAll(mask, () => value), text);
      return restoreKeys(unmasked, ...fileTexts);
    },
    redact: createRedactor(values),
  };
}
