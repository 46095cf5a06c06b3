import { answerCommand, recoverClone } from "../bot/index.js";
import { messageOf } from "../errors/index.js";
import { readCommand } from "./event.js";
import { createMessenger, lendableClone } from "./host.js";
import { readInputs } from "./inputs.js";
import { log } from "./runner.js";

const notice =
  "The run was stopped before it could report: it was cancelled, or ran out of time or memory. " +
  "Re-run the job to finish it; nothing is pushed twice.";

/** Leaves no comment saying "working", and no clone on another commit. */
export async function mendKilledRun(): Promise<void> {
  const inputs = readInputs();
  const reading = await readCommand(inputs);
  if ("command" in reading && inputs.mode !== "propose")
    await answerCommand(reading.command, createMessenger(inputs), notice);
  const clone = lendableClone();
  if (clone)
    await recoverClone(clone).catch((error) => log.warn(`Could not put the workspace back. ${messageOf(error)}`));
}
