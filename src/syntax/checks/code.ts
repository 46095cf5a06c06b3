import { languageOf } from "../languages/index.js";
import { errorNodes, readBestTree } from "../read.js";
import type { Check } from "./finding.js";

export const checkCode: Check = async (path, before, after) => {
  const language = languageOf(path, after);
  if (!language) return [];
  const errorsIn = (text: string) =>
    readBestTree(language, text, (root) =>
      errorNodes(root).map((node) => ({
        line: node.startPosition.row + 1,
        message: node.isMissing ? `missing ${node.type}` : `unexpected ${node.text.split("\n", 1)[0]?.slice(0, 60)}`,
      })),
    );
  const errors = (await errorsIn(after)) ?? [];
  if (errors.length === 0) return [];
  const old = await errorsIn(before ?? "");
  if (!old || old.length >= errors.length) return [];
  const known = new Set(old.map(({ message }) => message));
  return errors.filter(({ message }) => !known.has(message));
};
