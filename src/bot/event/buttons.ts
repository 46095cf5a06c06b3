import type { Instruction, Place, Subject } from "../command.js";

/** What each of a check run's buttons asks for. It travels in the run's own text, which only its App can write. */
export type Buttons = {
  subject: Subject;
  place?: Place;
  instructions: Partial<Record<"apply" | "retry" | "undo", Instruction>>;
};

export function writeButtons(buttons: Buttons): string {
  return `<!-- suture-buttons:1 ${Buffer.from(JSON.stringify(buttons)).toString("base64")} -->`;
}

export function readButtons(text: string): Buttons | { problem: string } {
  const [, version, encoded = ""] = /^<!-- suture-buttons:(\d+) ([\w+/=]+) -->/.exec(text) ?? [];
  if (!version) return { problem: "The check run is not one of Suture's." };
  if (version !== "1") return { problem: "A newer version of Suture made this button. Upgrade to use it." };
  try {
    const buttons: Buttons = JSON.parse(Buffer.from(encoded, "base64").toString());
    if (buttons.subject.number && buttons.instructions) return buttons;
  } catch {
    // Reported below.
  }
  return { problem: "The check run's text is damaged. Write the command in a comment." };
}
