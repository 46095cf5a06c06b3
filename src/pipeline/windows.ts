/** Lines counted from 1, both ends included. */
export type Window = { start: number; end: number };

/** The ranges within `margin` of any of `lines`, in order, joined where they touch. */
export function windowsAround(lines: readonly number[], margin: number, lineCount: number): Window[] {
  const windows: Window[] = [];
  for (const line of lines.filter((each) => each <= lineCount).sort((one, other) => one - other)) {
    const last = windows.at(-1);
    const end = Math.min(lineCount, line + margin);
    if (last && line - margin <= last.end + 1) last.end = end;
    else windows.push({ start: Math.max(1, line - margin), end });
  }
  return windows;
}
