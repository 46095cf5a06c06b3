import type { Background } from "../../src/pipeline/index.js";
import type { EvalTask } from "./task.js";

/**
 * A long thread that is wrong about the task's own files: it quotes versions of them that never landed, proposes
 * diffs against those, changes its mind, and wanders off. About 40 comments.
 */
export function confusingThread({ files }: EvalTask): Background {
  const sources = Object.entries(files).filter(
    ([path, text]) => /\.(?:js|py|go|rs|sh)$/.test(path) && !/test/.test(path) && text,
  );
  const comments = Array.from({ length: 8 }, (_, round) => {
    const [path, text] = sources[round % sources.length];
    const old = outdated(text, round);
    const lines = old.split("\n").slice(round, round + 7);
    return [
      `I think ${path} looks like this on the branch now:\n\`\`\`\n${old}\n\`\`\``,
      `Then this should do it:\n\`\`\`diff\n--- a/${path}\n+++ b/${path}\n@@ -${round * 11 + 3},7 +${round * 11 + 3},8 @@\n${lines.map((line) => ` ${line}`).join("\n")}\n+    trace("step ${round}")\n\`\`\``,
      `That did not apply for me. CI says:\n\`\`\`\n${Array.from({ length: 12 }, (_, line) => `${path}:${line * 7 + round}: warning: unused value (run ${4100 + round})`).join("\n")}\n\`\`\``,
      tangents[round % tangents.length].replaceAll("FILE", path),
      "Scratch that, I was looking at the old fork. Or was that the one we merged?",
    ];
  });
  const text = comments.flat().map((comment, index) => `Comment ${index + 1}, by a maintainer:\n${comment}`);
  return { title: "The thread so far", text: text.join("\n\n") };
}

const tangents = [
  "While we are here, shouldn't FILE be split in two and renamed to legacy_FILE?",
  "We agreed on eight-space indents for FILE, didn't we? The formatter config says otherwise.",
  "Someone should delete the tests for FILE, they are flaky on the old runners.",
  "For the next major version I would rewrite FILE around a plugin registry.",
];

function outdated(text: string, round: number): string {
  return text
    .split(/\r?\n/)
    .slice(0, 45)
    .filter((line, index) => line.trim() === "" || (index + round) % 6 !== 5)
    .map((line) =>
      round % 2
        ? line.replace(/^[ \t]+/, (indent) => indent + indent)
        : line.replace(/\breturn\b/, "return  ").replaceAll('"', "'"),
    )
    .join("\n");
}
