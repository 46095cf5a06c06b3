import type { Command } from "./command.js";
import type { Handled, Host, Messenger } from "./host.js";

export { type Command, commandVersion, type Instruction, type Reading } from "./command.js";
export { parseInstruction } from "./event/instruction.js";
export { isTriggerEvent, readEvent, scheduledJob } from "./event/read.js";
export type { Handled, Host, Log, Messenger } from "./host.js";

// Most events are ignored, so the code that acts on one is loaded only then.

/** Authorises a command, carries it out and answers it. Never throws. Safe to call again after a crash. */
export async function handleCommand(command: Command, host: Host): Promise<Handled> {
  return (await import("./handle.js")).handleCommand(command, host);
}

/** Puts a plain notice in a command's comment, unless that holds a result. False if GitHub would not take it. */
export async function answerCommand(command: Command, messenger: Messenger, text: string): Promise<boolean> {
  return (await import("./notice.js")).answerCommand(command, messenger, text);
}

/** Puts back a clone that a killed run was using. */
export async function recoverClone(root: string): Promise<void> {
  return (await import("./checkout/index.js")).recoverClone(root);
}
