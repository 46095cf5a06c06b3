import type { Result } from "../../errors/index.js";
import type { Snippet } from "./readings.js";

export { isPlaceholderLine } from "./markers.js";

/** Merges a lazy snippet into a file, or refuses where its place or extent is uncertain. */
export async function mergeSnippet(snippet: Snippet): Promise<Result<{ content: string }>> {
  // Most edits are not snippets, and need only `isPlaceholderLine`.
  const { readAndMerge } = await import("./readings.js");
  return readAndMerge(snippet);
}
