import { constants } from "node:os";

/** Turns Ctrl+C and its kin into an abort, so that work can clean up. `stop` is set once one has come. */
export type SignalWatch = { signal: AbortSignal; stop?: { name: string; exitCode: number } };

export function watchForStop(): SignalWatch {
  const stopping = new AbortController();
  const watch: SignalWatch = { signal: stopping.signal };
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(name, () => {
      watch.stop ??= { name, exitCode: 128 + constants.signals[name] };
      stopping.abort();
    });
  }
  return watch;
}
