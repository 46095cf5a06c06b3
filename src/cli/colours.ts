import picocolors from "picocolors";

export type Colours = ReturnType<typeof picocolors.createColors>;

/** The library's own test would colour a pipe whenever `CI` is set. */
export function coloursFor(stream: NodeJS.WriteStream): Colours {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR ? FORCE_COLOR !== "0" : undefined;
  return picocolors.createColors(!NO_COLOR && (forced ?? (stream.isTTY === true && TERM !== "dumb")));
}
