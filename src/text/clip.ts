/** Cuts `text` to at most `limit` characters, keeping its start, and says so. */
export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const kept = withoutBrokenPairs(text.slice(0, Math.max(0, limit - noticeRoom)));
  return `${kept}… ${notice(text.length - kept.length)}`;
}

/** Cuts `text` to at most `limit` characters, keeping its start and its end, and says so. */
export function clipMiddle(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const room = Math.max(0, limit - noticeRoom);
  const head = withoutBrokenPairs(text.slice(0, Math.floor(room / 3)));
  const tail = withoutBrokenPairs(text.slice(text.length - (room - head.length)));
  return `${head}\n${notice(text.length - head.length - tail.length)}\n${tail}`;
}

/** Close enough for budgets: code averages between three and four characters a token. */
export const charactersPerToken = 4;

export function estimateTokens(text: string): number {
  return Math.ceil(text.length / charactersPerToken);
}

const noticeRoom = 32;
const notice = (count: number) => `[${count} characters cut]`;
const withoutBrokenPairs = (text: string) => text.replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, "");
