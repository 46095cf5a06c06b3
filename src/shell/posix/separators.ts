import type { SyntaxNode } from "unbash";
import { giveUp } from "../obstacle.js";
import type { Splice } from "../splice.js";
import { childrenOf, nodesOf, type Tree } from "./tree.js";

type Range = { start: number; end: number };

const blank = /(?:[ \t\n]+|\\\n|#[^\n]*)+/g;

/** The stretches of `node` before, between and after its children: keywords, operators, white space and comments. */
export function gapsOf(node: SyntaxNode): Range[] {
  const children = childrenOf(node).filter((child) => child.end > child.pos);
  return [...children, { pos: node.end }].map((child, index) => ({
    start: children[index - 1]?.end ?? node.pos,
    end: child.pos,
  }));
}

/** A gap without its comments and continuations, and with each run of white space as one newline or one space. */
export function syntaxIn(source: string, { start, end }: Range): string {
  return source.slice(start, end).replace(blank, (run) => {
    const space = run.replace(/#[^\n]*|\\\n/g, "");
    return space.includes("\n") ? "\n" : space.slice(0, 1).replace("\t", " ");
  });
}

/** Where a command or a loop's word list ends. Only there does a newline mean `;`. */
export function commandEnds(tree: Tree): Set<number> {
  const inSource = (node: SyntaxNode) => !tree.unescaped.has(node);
  const statements = nodesOf(tree, "Statement").filter((statement) => inSource(statement) && !statement.background);
  const ends = new Set(statements.map((statement) => statement.end));
  for (const { name, wordlist } of nodesOf(tree, "For", "Select").filter(inSource)) {
    const keyword = skipBlank(tree.source, name.end);
    ends.add(wordlist ? (wordlist.at(-1)?.end ?? keyword + "in".length) : name.end);
  }
  return ends;
}

function skipBlank(source: string, position: number): number {
  const sticky = new RegExp(blank, "y");
  sticky.lastIndex = position;
  return sticky.test(source) ? sticky.lastIndex : position;
}

/** Rewrites the white space and comments between the children of `node`. */
export function separate(node: SyntaxNode, source: string, ends: Set<number>): Splice[] {
  const gaps = gapsOf(node).filter(({ start, end }) => start < end);
  return gaps.flatMap((gap) =>
    [...source.slice(gap.start, gap.end).matchAll(blank)].map(({ index, 0: run }) => {
      const range = { start: gap.start + index, end: gap.start + index + run.length };
      return { ...range, text: replacementFor(range, source, ends) };
    }),
  );
}

function replacementFor({ start, end }: Range, source: string, ends: Set<number>): string {
  const run = source.slice(start, end).replace(/#[^\n]*|\\\n/g, (text) => (text.startsWith("#") ? "#" : ""));
  if (run.startsWith("#") && /[()<>]/.test(source.charAt(start - 1))) {
    giveUp("shells disagree on whether a # that touches a bracket starts a comment");
  }
  if (run === "" && /^[<>&|;()]{2}$/.test(source.charAt(start - 1) + source.charAt(end))) {
    giveUp("shells disagree on a continuation in the middle of an operator");
  }
  if (run === "" || start === 0 || end === source.length) return "";
  const isClosed = source[end] === ")" || source[end] === ";";
  return run.includes("\n") && ends.has(start) && !isClosed ? "; " : " ";
}
