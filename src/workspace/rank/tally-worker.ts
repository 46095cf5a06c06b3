// An entry point of the bundle: a thread that helps with a large tally.
import { workerData } from "node:worker_threads";
import { joinTally } from "./tally.js";

const countBatch = joinTally(workerData);
while (countBatch());
