import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { startApp } from "../support/app/process.js";
import { freePort } from "../support/app/redis.js";
import { setScene } from "../support/app/scene.js";
import { dist, projectRoot } from "../support/dist.js";
import { usualPermissions } from "../support/github/index.js";
import { temporaryFolder } from "../support/repository.js";

const noRedis = join(temporaryFolder(), "absent.sock");

describe("starting the App", () => {
  it("exits, saying why, when its port is taken", async () => {
    const { github, start } = await setScene();
    const { code, stderr } = await start("serve", { PORT: new URL(github.serverUrl).port, REDIS_URL: noRedis }).exited;
    expect([code, stderr]).toEqual([2, expect.stringContaining("Cannot listen on 127.0.0.1")]);
  });

  it("says what to install in a bare clone", () => {
    const clone = temporaryFolder();
    cpSync(dist, clone, { recursive: true });
    const { status, stderr } = spawnSync(process.execPath, ["cli.js", "serve"], { cwd: clone, encoding: "utf8" });
    expect([status, stderr]).toEqual([2, expect.stringContaining("npm ci --omit=dev")]);
  });

  it("offers its manifest on Probot's set-up page, and then starts from what that saved", async () => {
    const { app } = await setScene();
    const folder = temporaryFolder();
    const PORT = String(await freePort());
    const setup = startApp("serve", { PORT, APP_ID: "", PRIVATE_KEY: "", NODE_ENV: "" }, folder);
    onTestFinished(() => setup.stop());
    await setup.logged("Listening");
    const base = `http://127.0.0.1:${PORT}`;

    const page = await (await fetch(`${base}/probot`)).text();
    const manifest = parse(readFileSync(join(projectRoot, "app.yml"), "utf8"));
    expect(manifest).toMatchObject({ public: false });
    expect(manifest.default_permissions).toEqual({ ...usualPermissions, metadata: "read" });
    const offered = JSON.parse(/name="manifest"[^>]*value='(.*?)'/.exec(page)?.[1]);
    expect(offered).toMatchObject(manifest);

    const credentials = { appId: app.env.APP_ID, pem: app.env.PRIVATE_KEY, webhook_secret: app.webhookSecret };
    await fetch(`${base}/probot/import`, { method: "POST", body: JSON.stringify(credentials) });
    await setup.stop("SIGTERM");
    const server = startApp("serve", { PORT, GITHUB_API_URL: app.env.GITHUB_API_URL, REDIS_URL: noRedis }, folder);
    onTestFinished(() => server.stop());
    await server.logged("Listening");
    const ping = { name: "ping", payload: { zen: "Keep it logically awesome." } };
    expect((await app.deliver(ping, { url: offered.hook_attributes.url })).status).toBe(200);
    const oversized = request(base, { method: "POST", headers: { "content-length": 27_000_000 } }).end();
    expect((await once(oversized, "response"))[0].statusCode).toBe(413);
  });
});
