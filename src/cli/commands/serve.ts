import { codeOf, UsageError } from "../../errors/index.js";

export const serve = () => runApp("runServer");
export const worker = () => runApp("runWorker");

async function runApp(part: "runServer" | "runWorker"): Promise<number> {
  const app = await import("../../app/index.js").catch((error) => {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new UsageError(
      `The App needs Probot and its other packages, which are not bundled. Run "npm ci --omit=dev" in Suture's folder.`,
    );
  });
  try {
    await app[part]();
    return 0;
  } finally {
    // Timers and half-open connections to a Redis that is away must not keep a stopped process alive.
    // The exit code is set once any error has been printed.
    setInterval(() => process.exitCode !== undefined && process.exit(), 100).unref();
  }
}
