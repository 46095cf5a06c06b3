import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createLog } from "../../src/app/log.js";
import { readSettings } from "../../src/app/settings.js";
import { isolationOf } from "../../src/app/worker/isolation.js";
import { temporaryFolder } from "../support/repository.js";

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
const pem = privateKey.export({ type: "pkcs1", format: "pem" }).toString();
const least = { APP_ID: "7", PRIVATE_KEY: pem };
const read = (env) => readSettings({ ...least, ...env });

describe("the App's settings", () => {
  it.each([
    ["escaped line breaks", () => ({ PRIVATE_KEY: pem.replaceAll("\n", "\\n") })],
    ["spaces for line breaks, in quotes", () => ({ PRIVATE_KEY: `"${pem.replaceAll("\n", " ")}"` })],
    ["CRLF", () => ({ PRIVATE_KEY: pem.replaceAll("\n", "\r\n") })],
    ["base64", () => ({ PRIVATE_KEY: btoa(pem) })],
    ["a file", () => ({ PRIVATE_KEY: undefined, PRIVATE_KEY_PATH: join(temporaryFolder({ key: pem }), "key") })],
  ])("reads a key given with %s", (_, env) => {
    expect(read(env()).privateKey).toBe(privateKey.export({ type: "pkcs8", format: "pem" }));
  });

  it.each([
    ["APP_ID", undefined],
    ["APP_ID", "Iv1.abc"],
    ["PRIVATE_KEY", undefined],
    ["PRIVATE_KEY", pem.slice(0, 200)],
    ["PORT", "70000"],
    ["SUTURE_CONCURRENCY", "0"],
    ["SUTURE_DAILY_TOKENS", "2M"],
    ["REDIS_URL", "localhost:6379"],
    ["GITHUB_API_URL", "github.example.com"],
  ])("names %s when it is wrong (case %#)", (name, value) => {
    expect(() => read({ [name]: value })).toThrow(name);
  });

  it.each([
    [{}, "https://api.github.com", "https://github.com"],
    [
      { GITHUB_API_URL: "https://git.example.com/api/v3/" },
      "https://git.example.com/api/v3",
      "https://git.example.com",
    ],
    [{ GHE_HOST: "git.example.com" }, "https://git.example.com/api/v3", "https://git.example.com"],
    [{ GITHUB_SERVER_URL: "https://acme.ghe.com" }, "https://api.acme.ghe.com", "https://acme.ghe.com"],
  ])("finds both of GitHub's URLs from %j", (env, apiUrl, serverUrl) => {
    expect(read(env)).toMatchObject({ apiUrl, serverUrl });
  });

  it("reads owners as people list them", () => {
    expect(read({ SUTURE_OWNERS: "Acme, @octo-org\nother," }).owners).toEqual(["acme", "octo-org", "other"]);
  });
});

describe("the App's log", () => {
  it("masks every secret, stays JSON, and leaves out what an error carries", () => {
    const env = {
      WEBHOOK_SECRET: 'hook"secret\\1',
      OPENAI_API_KEY: "model-key-1",
      REDIS_URL: "redis://:queue-pass@host",
    };
    const lines = [];
    const log = createLog("INFO", read(env).secrets, { write: (line) => lines.push(JSON.parse(line)) });
    log.child({ delivery: "d1" }).warn({ env: { ...env, pem } }, `token ghs_${"a1B2".repeat(9)}`);
    log.error(Object.assign(new Error("Bad signature"), { event: { signature: "sha256=abc" } }));

    expect(lines[0]).toMatchObject({ level: "warn", delivery: "d1", msg: "token ***" });
    expect(lines[0].env).toEqual({
      WEBHOOK_SECRET: "***",
      OPENAI_API_KEY: "***",
      REDIS_URL: "redis://:***@host",
      pem: "***",
    });
    expect(lines[1]).toMatchObject({ err: "Bad signature" });
  });
});

describe("what the sandbox is told to hide", () => {
  const isolation = (env) => isolationOf({ ...least, ...env }, read(env));

  it("is the whole environment, but for toolchains' variables and those that the operator lists", () => {
    const passed = { PATH: "/bin", JAVA_HOME: "/jdk", https_proxy: "http://proxy", DATABASE_URL: "postgres://db" };
    const withheld = { AWS_REGION: "eu", HTTP_PROXY: "http://me:pw@proxy", REDIS_URL: "redis://host" };
    const { withhold } = isolation({ ...passed, ...withheld, SUTURE_PASS_ENV: "DATABASE_URL,REDIS_URL,PRIVATE_KEY" });
    expect(withhold).toEqual(["APP_ID", "PRIVATE_KEY", ...Object.keys(withheld), "SUTURE_PASS_ENV"]);
  });

  it("includes the queue: by its password, by hiding its socket, or by having no network", () => {
    expect(isolation({}).offline).toBe(false);
    expect(isolation({ REDIS_URL: "redis://:password@host" }).offline).toBe(false);
    expect(isolation({ REDIS_URL: "redis://host" }).offline).toBe(true);
    expect(isolation({ REDIS_URL: "/srv/redis.sock" }).hide.at(-1)).toMatch(/redis\.sock$/);
  });
});
