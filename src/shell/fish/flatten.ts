import { Cursor } from "../cursor.js";
import { giveUp } from "../obstacle.js";
import { type Call, readCommands } from "./commands.js";

export function flattenFish(source: string): string {
  const cursor = new Cursor(source);
  const calls: Call[] = [];
  readCommands({ cursor, calls });
  if (!cursor.atEnd) cursor.fail("unexpected )");
  if (source.trimEnd().includes("\n")) checkIntrospection(calls);
  return cursor.rewritten();
}

const ownLines = /line-number|stack-trace|current-commandline|^-[a-z]*[nt]/;
const quietly = /^(-[a-zA-Z]*[qecntpP]|--(query|quiet|erase|copy|names|type|path|force-path))/;

/** These report their errors with the number and the text of the line. */
const complainers = new Set(
  "argparse begin cd contains eval for if math printf read set source string switch test [ while".split(" "),
);

function checkIntrospection(calls: Call[]) {
  const keepsCode = calls.some(({ name }) => name === "function");
  for (const { name, args, keepsErrors } of calls) {
    if (name === "status" && args.some((arg) => ownLines.test(arg))) {
      giveUp("it asks status about its own lines, which would see that they were joined");
    }
    if (keepsCode && (name === "functions" || name === "type") && !args.some((arg) => quietly.test(arg))) {
      giveUp(`${name} prints a function as it was written`);
    }
    if (keepsErrors && complainers.has(name)) {
      giveUp(`it keeps the error messages of ${name}, and the shell puts line numbers in them`);
    }
  }
}
