// unbash accepts a little more than the shells do. A script with a syntax error runs up to the faulty line,
// and on one line it would run either not at all or to its end.
import type { Rule } from "./dialect.js";
import { gapsOf } from "./separators.js";
import { nodesOf } from "./tree.js";

export const hereDocument: Rule = (tree) =>
  nodesOf(tree, "HereDoc").length > 0 ? "it has a here-document, which needs its lines" : undefined;

export const brokenTest: Rule = (tree) => {
  const isBroken = nodesOf(tree, "TestBinary", "TestUnary").some((test) => {
    const isBareWord = test.type === "TestUnary" && test.pos === test.operand.pos;
    if (isBareWord) return /^(?:[ \t]|\\\n)*[#\n]/.test(tree.source.slice(test.end));
    return gapsOf(test).some(({ start, end }) => /(?<!\\)\n|#/.test(tree.source.slice(start, end)));
  });
  return isBroken ? "it breaks a line in the middle of a test in [[ ]]" : undefined;
};

export const commentInLoopHeader: Rule = (tree) => {
  const hasComment = nodesOf(tree, "ArithmeticFor").some((loop) => {
    const syntax = gapsOf(loop).map(({ start, end }) => tree.source.slice(start, end));
    return /^[^#]*\)\)/.test(syntax.join(" ")) === false;
  });
  return hasComment ? "it has a # inside for (( )), where that starts no comment" : undefined;
};
