import yoctoSpinner from "yocto-spinner";
import { stripControls } from "../text/index.js";
import { coloursFor } from "./colours.js";

export type Progress = { show(text: string): void; clear(): void };

/** One live line on standard error. In a pipe it shows nothing. */
export function createProgress(): Progress {
  const stream = process.stderr;
  if (!stream.isTTY || process.env.TERM === "dumb") return { show() {}, clear() {} };
  const oneLine = (text: string) => stripControls(text).replace(/\s+/g, " ");
  if (!coloursFor(stream).isColorSupported) return { show: (text) => stream.write(`${oneLine(text)}\n`), clear() {} };

  const spinner = yoctoSpinner({ stream, handleSignals: false });
  return {
    show(text) {
      spinner.text = oneLine(text);
      spinner.start();
    },
    clear: () => spinner.stop(),
  };
}
