import { bash } from "./bash.js";
import { c, cpp } from "./c.js";
import { csharp } from "./csharp.js";
import { go } from "./go.js";
import { java } from "./java.js";
import { javascript, tsx, typescript } from "./javascript.js";
import type { Language } from "./language.js";
import { php } from "./php.js";
import { python } from "./python.js";
import { ruby } from "./ruby.js";
import { rust } from "./rust.js";

const languages = [javascript, typescript, tsx, python, go, rust, java, c, cpp, csharp, ruby, php, bash];

/** The language of a file, by its name or else, with no extension, by its `#!` line. */
export function languageOf(path: string, text = ""): Language | undefined {
  const byName = languages.find(({ files }) => files.test(path));
  if (byName || /\.[^./]+$/.test(path)) return byName;
  const interpreter = /^#!.*/.exec(text)?.[0] ?? "";
  return languages.find((language) => language.interpreter?.test(interpreter));
}

/** Whether one scope may hold several functions of one name that differ in their parameters. */
export function hasOverloads(path: string): boolean {
  return /\.(?:java|cs|cc|hh?|[ch](?:pp|xx|\+\+)|kts?|scala|swift|exs?|sol)$/i.test(path);
}
