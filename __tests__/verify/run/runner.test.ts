import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commandEnvironment } from "../../../src/verify/run/environment.js";
import { createOutputBuffer } from "../../../src/verify/run/output.js";
import { itWith } from "../../support/programs.js";
import { openProject, patiently, runScript, setVariables, sleeper } from "../project.js";

describe("a script", () => {
  it("stops at its first failing line", async () => {
    expect(await runScript("echo one\r\nfalse\r\necho two")).toMatchObject({ status: "failed", log: "one\n" });
  });

  itWith("bash")("fails when any part of a pipeline does", async () => {
    expect(await runScript("false | cat")).toMatchObject({ status: "failed" });
  });

  itWith("bash")("has no input, CI=true, and both streams in order, without colours", async () => {
    const { log } = await runScript(
      "cat; echo $CI; printf '\\033[31mred\\033[0m\\n' > /dev/stderr; echo out > /dev/stdout",
    );
    expect(log).toBe("true\nred\nout\n");
  });

  it("keeps the head and the tail of a flood, and says that it cut", async () => {
    const { log, status } = await runScript(
      `echo first; node -e 'console.log("filler".repeat(20).concat("\\n").repeat(1e5))'; echo last`,
    );
    expect(status).toBe("passed");
    expect(log).toMatch(/^first\n[\s\S]{1000,20000}last\n$/);
    expect(log).toContain("cut]");
  });

  it("that is missing gets a remedy", async () => {
    expect((await runScript("no-such-test-runner")).message).toMatch(/exit code 127[\s\S]*Install it/);
  });

  it("sees no secret but those passed on, and those are masked", async () => {
    setVariables({
      NPM_TOKEN: "npm-secret-value",
      DEPLOY_KEY: "deploy-secret-value",
      INNOCENT: "Bearer door-token-0123456789",
    });
    const script = 'echo "[$NPM_TOKEN][$DEPLOY_KEY][$INNOCENT] $(echo door-token)-0123456789"';
    const { log } = await runScript(
      script,
      { env: ["DEPLOY_KEY", "INNOCENT"] },
      { secrets: ["door-token-0123456789"] },
    );
    expect(log).toBe("[][***][] ***\n");
  });
});

describe("the process tree", () => {
  itWith("setsid")("ends at the time limit, with what left the group or cleared its variables", async () => {
    const { command, count } = sleeper();
    const script = `trap '' TERM; (setsid ${command} &); env -i setsid ${command} & ${command} & echo started; wait`;
    const result = await runScript(script, { timeoutMs: 2000 });
    expect(result).toMatchObject({
      status: "timed-out",
      log: "started\n",
      message: expect.stringContaining('raise "timeout"'),
    });
    await expect.poll(count, patiently).toBe(0);
  });

  itWith("setsid")("ends with a script that leaves something running", async () => {
    const { command, count } = sleeper();
    expect(await runScript(`${command} & echo done`)).toMatchObject({ status: "passed", log: "done\n" });
    await expect.poll(count, patiently).toBe(0);
  });

  itWith("setsid")("of setup stays for the tests, and ends with the gate", async () => {
    const { command, count } = sleeper();
    const { gate, judge } = await openProject(
      {},
      { setup: [`${command} & echo $! > pid`], test: ['kill -0 "$(cat pid)"'] },
    );
    expect((await judge()).status).toBe("passed");
    await gate.close();
    await expect.poll(count, patiently).toBe(0);
  });

  itWith("setsid")("ends when the run is aborted", async () => {
    const { command, count } = sleeper();
    const abort = new AbortController();
    const result = runScript(command, {}, { signal: abort.signal });
    await expect.poll(count, patiently).toBe(1);
    abort.abort(new Error("cancelled"));
    await expect(result).rejects.toThrow("cancelled");
    await expect.poll(count, patiently).toBe(0);
  });
});

describe("the environment", () => {
  const source = {
    ...{ PATH: "/bin", PLAIN: "1", APP_ID: "7", DATABASE_URL: "postgres://app:hunter22@db/app", OPENAI_BASE_URL: "u" },
    ...{
      GITHUB_ENV: "/f",
      GITHUB_OUTPUT: "/f",
      "INPUT_API-KEY": "k",
      ACTIONS_RUNTIME_URL: "u",
      GIT_CONFIG_VALUE_0: "h",
      SLACK_WEBHOOK_URL: "u",
      STORAGE_CONNECTION_STRING: "s",
      MIRROR: `https://${"a1".repeat(12)}@example.com/repository`,
      BOT: `ghp_${"aB3".repeat(12)}`,
    },
  };
  const kept = (pass: string[], withhold: string[] = []) =>
    Object.keys(source).filter((name) => name in commandEnvironment(source, { pass, withhold, secrets: [] }).variables);

  it("loses the runner's channels and whatever holds a password or a key", () => {
    expect(kept([])).toEqual(["PATH", "PLAIN", "APP_ID"]);
  });

  it("passes on what is named, but never the runner's channels or what is withheld", () => {
    expect(kept(["DATABASE_URL", "GITHUB_ENV", "INPUT_API-KEY", "APP_ID"], ["APP_ID", "PATH"])).toEqual([
      "PATH",
      "PLAIN",
      "DATABASE_URL",
    ]);
  });
});

it("cuts output only between lines, however it is chunked", () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 1, max: 900 }), (count, chunk) => {
      const lines = Array.from({ length: count }, (_, index) => `é${index}\n`);
      const bytes = Buffer.from(lines.join(""));
      const buffer = createOutputBuffer(400);
      for (let at = 0; at < bytes.length; at += chunk) buffer.write(bytes.subarray(at, at + chunk));
      const { text, cut } = buffer.read();
      const [head, tail = ""] = text.split(/\[[\d,]+ bytes? of output cut\]\n/);
      expect(cut).toBe(bytes.length > 400);
      expect(head).toBe(lines.slice(0, cut ? head.split("\n").length - 1 : count).join(""));
      expect(tail).toBe(lines.slice(count + 1 - tail.split("\n").length).join(""));
    }),
    { seed: 6 },
  );
});
