import { giveUp } from "../obstacle.js";
import { Parser } from "./parser.js";
import { readPipeline } from "./pipelines.js";
import { readScriptBody, readStatement, readStatements } from "./statements.js";

const grammar = {
  statement: readStatement,
  statements: readStatements,
  scriptBody: readScriptBody,
  pipeline: readPipeline,
};

/** What shows a script its own lines, text or comments. */
const ownText =
  /\.(?:ScriptLineNumber|OffsetInLine|PositionMessage|ScriptStackTrace|Definition|ScriptBlock|Ast|StartPosition)\b|Invocation(?:Info)?\.(?:Line|Statement)\b|\$\{?function:|\b(?:Get-PSCallStack|Get-Help|Get-Error|Set-PSDebug|Set-PSBreakpoint)\b/i;

export function flattenPwsh(source: string): string {
  const parser = new Parser(source, grammar);
  readScriptBody(parser);
  if (!parser.atEnd) parser.fail("expected the end of the script");
  const line = parser.rewritten();
  if (line !== source.trim()) checkIntrospection(parser, line);
  return line;
}

function checkIntrospection({ blockDestinations, parametersOf, shownVariables }: Parser, line: string) {
  const mention = ownText.exec(line)?.[0];
  if (mention) giveUp(`it uses ${mention}, which would see that the lines were joined`);
  const destinations = [...blockDestinations].flatMap((destination) => parametersOf.get(destination) ?? destination);
  if (destinations.some((destination) => destination === "anywhere" || shownVariables.has(destination))) {
    giveUp("it may print a script block, which remembers how it was written");
  }
}
