import { startDist } from "../dist.js";
import { temporaryFolder } from "../repository.js";
import { until } from "./wait.js";

export type AppProcess = ReturnType<typeof startApp>;

/** Starts the bundled `suture serve` or `suture worker` on a free port of loopback. */
export function startApp(
  command: "serve" | "worker",
  env: Record<string, string | undefined>,
  cwd = temporaryFolder(),
) {
  const started = startDist("cli.js", [command], { cwd, env: { HOST: "127.0.0.1", PORT: "0", ...env } });
  const { child, output, exited } = started;
  const log = () =>
    output.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));

  /** The first log line whose message starts with `text` and that has all of `fields`. */
  function logged(text: string, fields: Record<string, unknown> = {}) {
    return until(() => {
      const fits = (line: typeof fields) => Object.entries(fields).every(([name, value]) => line[name] === value);
      const line = log().find((candidate) => candidate.msg?.startsWith(text) && fits(candidate));
      if (!line && child.exitCode !== null) throw new Error(`suture ${command} ended: ${output.stderr}`);
      return line;
    });
  }

  return {
    ...started,
    log,
    logged,
    url: async () => `http://127.0.0.1:${(await logged("Listening")).port}`,
    stop(signal: NodeJS.Signals = "SIGKILL") {
      child.kill(signal);
      return exited;
    },
  };
}
