import type { Issue } from "../github/index.js";
import { plan } from "../model.js";

/** A project whose tests start in a few milliseconds. */
export const project = {
  "calc.sh": "add() { echo $(($1 + $2)); }\n",
  "test.sh": '. ./calc.sh && test "$(add 1 2)" = 3\n',
  ".github/suture.yml": "test: sh test.sh\n",
};

export const addSubtract = (name = "subtract") =>
  plan(`Add ${name}`, [{ file: "calc.sh", type: "insert", position: "end", code: `${name}() { echo $(($1 - $2)); }` }]);

/** Suture's own comments on an issue or a pull request. */
export const answersOn = (issue: Issue) => issue.comments.filter(({ user }) => user?.login === "suture[bot]");
