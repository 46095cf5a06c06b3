import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { temporaryFolder } from "../repository.js";

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await new Promise((closed) => probe.close(closed));
  return port;
}

/** A real redis-server on loopback. It keeps its port and its data from `stop` to the next `start`. */
export async function startRedis({ password = "" } = {}) {
  const port = await freePort();
  const storage = ["--dir", temporaryFolder(), "--save", "", "--appendonly", "yes", "--appendfsync", "no"];
  let server: ChildProcess;

  function start() {
    server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--requirepass", password, ...storage]);
    return new Promise<void>((ready, failed) => {
      server.stdout?.on("data", (text) => /Ready to accept connections/.test(text) && ready());
      server.on("error", failed).on("exit", (code) => failed(new Error(`redis-server ended with ${code}`)));
    });
  }

  async function stop() {
    if (server.kill("SIGKILL")) await once(server, "exit");
  }

  await start();
  const url = `redis://${password && `:${password}@`}127.0.0.1:${port}`;
  return { url, port, start, stop, signal: (name: NodeJS.Signals) => server.kill(name) };
}
