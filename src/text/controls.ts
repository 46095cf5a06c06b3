// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are what this file removes

const escapeSequence =
  /(?:\x1b\[|\x9b)[0-?]{0,64}[ -/]{0,4}[@-~]|\x1b[\]PX^_][^\x07\x1b\n]{0,4096}(?:\x07|\x1b\\)|\x1b[ -/]{0,4}[0-~]/g;
const control =
  /[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\u{e0000}-\u{e007f}]/gu;

/** Text that can't recolour, move or reorder what a terminal or a page shows. Tabs stay; every line break becomes `\n`. */
export function stripControls(text: string): string {
  return text.replace(escapeSequence, "").replace(/\r\n?/g, "\n").replace(control, "");
}
