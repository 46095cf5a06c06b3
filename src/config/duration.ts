const unitMs: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
// "ms" must have one reading only, or a long wrong value takes exponential time to refuse.
const part = /(\d+(?:\.\d+)?) *(ms|s|m(?!s)|h)(?:ec|econd|in|inute|r|our)?s? */g;

export const durationPattern = new RegExp(`^(?:${part.source})+$`);

/** Reads `90s`, `15m` or `1h 30m`. */
export function durationMs(text: string): number {
  return [...text.matchAll(part)].reduce((sum, [, count, unit = ""]) => sum + Number(count) * (unitMs[unit] ?? 0), 0);
}
