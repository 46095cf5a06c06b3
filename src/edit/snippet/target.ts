import { type Identity, identityAt, type Row, rowsOf } from "../../syntax/index.js";
import type { FileLines } from "../lines.js";

/** Rows from `start` up to, but not including, `end`. */
export type Span = { start: number; end: number };

/** The file that a snippet is merged into, indexed for look-up. */
export type Target = {
  path: string;
  file: FileLines;
  rows: Row[];
  withText(text: string): readonly number[];
  withIdentity(identity: Identity): readonly number[];
};

export function indexTarget(path: string, file: FileLines): Target {
  const rows = rowsOf(path, file.lines);
  const byText = indexBy(rows, (row) => row.text);
  const keyOf = (identity: Identity | undefined) => identity && `${identity.kind} ${identity.name}`;
  let byIdentity: Map<string | undefined, number[]> | undefined;
  return {
    path,
    file,
    rows,
    withText: (text) => byText.get(text) ?? [],
    withIdentity(identity) {
      byIdentity ??= indexBy(rows, (_, index) => keyOf(identityAt(rows, index)));
      return byIdentity.get(keyOf(identity)) ?? [];
    },
  };
}

function indexBy<Key>(rows: readonly Row[], keyOf: (row: Row, index: number) => Key): Map<Key, number[]> {
  const index = new Map<Key, number[]>();
  rows.forEach((row, position) => {
    const key = keyOf(row, position);
    const positions = index.get(key);
    if (positions) positions.push(position);
    else index.set(key, [position]);
  });
  return index;
}

export const size = ({ start, end }: Span) => end - start;
export const holds = ({ start, end }: Span, row: number) => start <= row && row < end;

/** The first row at or after a line. */
export function rowAtLine({ rows }: Target, line: number): number {
  const index = rows.findIndex((row) => row.line >= line);
  return index === -1 ? rows.length : index;
}
