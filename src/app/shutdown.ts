import { once } from "node:events";

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}

/** `asked` is aborted by SIGTERM or SIGINT; `deadline` is `drainMs` later, or by a second signal. */
export function watchForShutdown(drainMs: number) {
  const asked = new AbortController();
  const deadline = new AbortController();
  function onSignal() {
    if (asked.signal.aborted) deadline.abort();
    asked.abort();
    setTimeout(() => deadline.abort(), drainMs);
  }
  process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  return { asked: asked.signal, deadline: deadline.signal };
}
