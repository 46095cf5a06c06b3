export { runServer } from "./server/serve.js";
export { runWorker } from "./worker/working.js";
