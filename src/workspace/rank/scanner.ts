/**
 * Counts many words and phrases in one pass over raw bytes, at one table look-up a byte.
 *
 * Text is read as lower-case words with one space between them, so "get user", `get_user` and `getUser` are all
 * " get user ". An Aho-Corasick trie matches that stream. The byte table on top of it is filled in as it is used.
 */

type TrieNode = { children: Map<number, TrieNode>; fallback?: TrieNode; terms: number[]; rows: number[] };
type State = { node: TrieNode; last: ByteKind };
type Hit = { row: number; terms: number[] };

const [gap, lower, upper, digit, wide] = [0, 1, 2, 3, 4] as const;
type ByteKind = 0 | 1 | 2 | 3 | 4;
const space = 0x20;
const newline = 0x0a;

function kindOfByte(byte: number): ByteKind {
  if (byte >= 0x80) return wide;
  const character = String.fromCharCode(byte);
  if (character >= "a" && character <= "z") return lower;
  if (character >= "A" && character <= "Z") return upper;
  return character >= "0" && character <= "9" ? digit : gap;
}

/** The words of `text`, split exactly as the scanner splits them. */
export function wordsOf(text: string): string[] {
  return (text.match(/[A-Z]*[a-z]+|[A-Z]+|\d+|(?:(?![a-zA-Z])[\p{L}\p{M}])+/gu) ?? []).map((word) =>
    word.toLowerCase(),
  );
}

/** Adds each term's occurrences in `bytes` to `counts`. */
export type Scanner = (bytes: Uint8Array, counts: Uint8ClampedArray) => void;

/** `spellings[term]` lists the strings that count for that term. */
export function createScanner(spellings: readonly (readonly string[])[]): Scanner {
  const { root, size } = buildTrie(spellings);
  const states: State[] = [];
  const hits: Hit[] = [];
  // A row of 256 for each state. An entry is the next row if positive, ~index into `hits` if negative, else unknown.
  const table = new Int32Array((2 * size + 8) * 256);

  const rowOf = (node: TrieNode, last: ByteKind) => (node.rows[last] ??= states.push({ node, last }) * 256);
  const start = rowOf(advance(root, space), gap);

  function learn(row: number, byte: number): number {
    const { node, last } = states[row / 256 - 1] as State;
    const kind = kindOfByte(byte);
    const endsWord = last !== gap && kind !== last && !(last === upper && kind === lower);
    const between = endsWord ? advance(node, space) : node;
    const next = kind === gap ? between : advance(between, kind === upper ? byte + 0x20 : byte);
    const terms = [...(endsWord ? between.terms : []), ...(kind === gap ? [] : next.terms)];
    const entry = terms.length > 0 ? -hits.push({ row: rowOf(next, kind), terms }) : rowOf(next, kind);
    table[row + byte] = entry;
    return entry;
  }

  function step(row: number, byte: number, counts: Uint8ClampedArray): number {
    const entry = table[row + byte] || learn(row, byte);
    if (entry > 0) return entry;
    const hit = hits[~entry] as Hit;
    for (const term of hit.terms) counts[term] = (counts[term] as number) + 1;
    return hit.row;
  }

  // Each look-up waits for the one before it, so two halves side by side take little longer than one.
  return (bytes, counts) => {
    const half = bytes.length < 2 ? 0 : bytes.lastIndexOf(newline, (bytes.length >> 1) - 1) + 1;
    let first = start;
    let second = start;
    for (let at = 0; at < half; at++) {
      const early = bytes[at] as number;
      const late = bytes[half + at] as number;
      const afterEarly = table[first + early] as number;
      const afterLate = table[second + late] as number;
      first = afterEarly > 0 ? afterEarly : step(first, early, counts);
      second = afterLate > 0 ? afterLate : step(second, late, counts);
    }
    for (let at = half * 2; at < bytes.length; at++) second = step(second, bytes[at] as number, counts);
    step(second, space, counts);
  };
}

function advance(from: TrieNode, symbol: number): TrieNode {
  let node = from;
  while (!node.children.has(symbol) && node.fallback) node = node.fallback;
  return node.children.get(symbol) ?? node;
}

function buildTrie(spellings: readonly (readonly string[])[]): { root: TrieNode; size: number } {
  const newNode = (): TrieNode => ({ children: new Map(), terms: [], rows: [] });
  const root = newNode();
  for (const [term, forms] of spellings.entries()) {
    for (const form of forms) {
      let node = root;
      for (const symbol of Buffer.from(form)) {
        const child = node.children.get(symbol) ?? newNode();
        node.children.set(symbol, child);
        node = child;
      }
      node.terms.push(term);
    }
  }
  const queue = [root];
  for (const node of queue) {
    for (const [symbol, child] of node.children) {
      child.fallback = node.fallback ? advance(node.fallback, symbol) : root;
      child.terms.push(...child.fallback.terms);
      queue.push(child);
    }
  }
  return { root, size: queue.length };
}
