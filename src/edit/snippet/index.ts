import type { Result } from "../../errors/index.js";

export { isPlaceholderLine } from "./markers.js";

export type Snippet = { path: string; original: string; code: string; anchor?: string | undefined };

/** Merges a lazy snippet into a file, or refuses where its place or extent is uncertain. */
export async function mergeSnippet(snippet: Snippet): Promise<Result<{ content: string }>> {
  // Most edits are not snippets, and need only `isPlaceholderLine`.
  const { readAndMerge } = await import("./readings.js");
  return readAndMerge(snippet);
}
