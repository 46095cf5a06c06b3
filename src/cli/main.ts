#!/usr/bin/env node
import { CommanderError } from "commander";
import { codeOf, Fault, UsageError } from "../errors/index.js";
import { exitCodes } from "./exit-codes.js";
import { createProgram } from "./program.js";

for (const stream of [process.stdout, process.stderr]) {
  // A reader that has seen enough, such as `head`, or a closed terminal must not interrupt a rollback.
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE" && codeOf(error) !== "EIO") process.exitCode = exitCodes.failed;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : exitCodes.usage;
  } else {
    const [{ describeFault }, { stripControls }] = await Promise.all([
      import("../pipeline/index.js"),
      import("../text/index.js"),
    ]);
    const isExpected = error instanceof UsageError || error instanceof Fault;
    process.stderr.write(`suture: ${stripControls(isExpected ? error.message : describeFault(error))}\n`);
    process.exitCode = error instanceof UsageError ? exitCodes.usage : exitCodes.failed;
  }
}
