import { readCommand } from "./event.js";
import { showIgnored } from "./ignored.js";
import { readInputs } from "./inputs.js";

// Most comments hold no command, so all that acts on one is loaded only then.
try {
  const inputs = readInputs();
  const reading = await readCommand(inputs);
  if ("ignored" in reading) showIgnored(reading.ignored);
  else await (await import("./run.js")).run(reading.command, inputs);
} catch (error) {
  await (await import("./run.js")).showFailure(error);
}
