import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { beforeEach, describe, expect, onTestFinished } from "vitest";
import { itWith } from "../../support/programs.js";
import { createRepository, temporaryFolder, writeFiles } from "../../support/repository.js";
import { gateAt, openProject, patiently, runScript, setVariables, sleeper } from "../project.js";

const it = itWith("bwrap");
const sandbox = "required" as const;
const inSandbox = (script: string, settings = {}) => runScript(script, settings, { sandbox });

let home: string;
beforeEach(() => {
  home = temporaryFolder();
  setVariables({
    HOME: home,
    XDG_CACHE_HOME: undefined,
    CARGO_HOME: undefined,
    npm_config_cache: undefined,
    npm_config_userconfig: undefined,
  });
});

async function listen(path?: string) {
  const server = createServer((_, response) => response.end("served"));
  await once(path ? server.listen(path) : server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}
const get = (target: string) => `node -e 'http.get(${target}, (r) => r.pipe(process.stdout))'`;

describe("writing", () => {
  it("works in the checkout, the home folder and /tmp, and only the first reaches the machine", async () => {
    const outside = temporaryFolder({ seen: "" });
    const script = `echo > made; echo > ~/.profile; mkdir -p ~/.config/tool; echo > ${outside}.marker; test -e ${outside}/seen; ! echo > ${outside}/marker`;
    const { root, gate, judge } = await openProject({}, { test: [script] }, { sandbox });
    expect((await judge()).status).toBe("passed");
    expect(gate.sandboxed).toBe(true);
    const written = [join(root, "made"), join(home, ".profile"), `${outside}.marker`, join(outside, "marker")];
    expect(written.map(existsSync)).toEqual([true, false, false, false]);
  });

  it("fails in the git directory, which can still be read, and the remedy is named", async () => {
    const result = await inSandbox("git log --format=%s; ! mv .git moved 2>/dev/null; echo > .git/hooks/pre-commit");
    expect(result).toMatchObject({ status: "failed", log: expect.stringMatching(/^Start\n.*Read-only file system/) });
    expect(result.message).toContain("sandbox: off");
  });

  it("fails in the git directory of a linked work tree", async () => {
    const linked = join(temporaryFolder(), "linked");
    createRepository().git("worktree", "add", "-q", linked);
    const script =
      'git status --short; for f in .git "$(git rev-parse --git-common-dir)/x"; do if echo > "$f"; then exit 1; fi; done';
    const { judge } = await gateAt(linked, { test: [script] }, { sandbox });
    expect((await judge()).checks.at(-1)).toMatchObject({
      status: "passed",
      log: expect.stringContaining("?? notes.txt"),
    });
  });
});

describe("hiding", () => {
  it("covers credentials, and leaves the settings that tools need", async () => {
    const secret = [
      ".ssh/id_ed25519",
      ".aws/credentials",
      ".config/gh/hosts.yml",
      ".netrc",
      ".cargo/credentials.toml",
      ".unknown-tool/login",
    ];
    writeFiles(home, {
      ...Object.fromEntries(secret.map((path) => [path, "marker\n"])),
      ".npmrc": "registry=https://user:marker@mirror.example/\n//mirror.example/:_authToken=marker\n",
      ".nvm/alias": "toolchain\n",
      "library/code": "sibling\n",
    });
    symlinkSync(join(home, ".ssh"), join(home, "keys"));
    const { log } = await inSandbox(`cd ~; cat ${secret.join(" ")} keys/* .npmrc .nvm/alias library/code 2>/dev/null`);
    expect(log).toBe("registry=https://mirror.example/\ntoolchain\nsibling\n");
  });

  it("covers the passwords in Maven's settings, also through a linked folder", async () => {
    const mirror = "<mirror><url>https://mirror.example</url></mirror>";
    writeFiles(home, { "dotfiles/m2/settings.xml": `<servers>\n<password>marker</password>\n</servers>${mirror}` });
    symlinkSync(join(home, "dotfiles/m2"), join(home, ".m2"));
    expect((await inSandbox("cat ~/.m2/settings.xml ~/dotfiles/m2/settings.xml")).log).toBe(mirror + mirror);
  });

  it("covers the token that a checkout step left in .git/config", async () => {
    const { root, git } = createRepository();
    git("config", "http.https://github.com/.extraheader", "AUTHORIZATION: basic marker");
    git("remote", "add", "origin", "https://x:marker@github.com/o/r");
    const { judge } = await gateAt(root, { test: ["cat .git/config; git remote get-url origin"] }, { sandbox });
    const { log } = (await judge()).checks.at(-1);
    expect(log).not.toContain("marker");
    expect(log).toMatch(/\nhttps:\/\/github.com\/o\/r\n$/);
  });

  it("covers the runner's temp folder, but not a toolchain in it", async () => {
    const temp = join(home, "work/_temp");
    writeFiles(temp, { "git-credentials.config": "marker", "tool/bin/greet": "#!/bin/sh\necho hello\n" });
    chmodSync(join(temp, "tool/bin/greet"), 0o755);
    setVariables({ RUNNER_TEMP: temp, PATH: `${temp}/tool/bin${delimiter}${process.env.PATH}` });
    expect((await inSandbox(`greet; ls ${temp}; cat ${temp}/git-credentials.config 2>/dev/null`)).log).toBe(
      "hello\ntool\n",
    );
  });

  it("covers the Docker socket, even with the network on", async () => {
    writeFiles(home, { "docker/settings": "" });
    const socketPath = join(home, "docker/test.sock");
    await listen(socketPath);
    const script = get(JSON.stringify({ socketPath }));
    expect((await inSandbox(script, { network: true })).log).toBe("served");
    setVariables({ DOCKER_HOST: `unix://${socketPath}` });
    expect((await inSandbox(script, { network: true })).status).toBe("failed");
  });

  it("covers other checkouts and a key, but not this checkout or its caches", async () => {
    const server = join(home, "server");
    writeFiles(server, { "key.pem": "marker", "work/other/file": "marker" });
    const root = join(server, "work/this");
    createRepository({ file: "mine\n" }).git("clone", "-q", ".", root);
    const isolation = { hide: [join(server, "key.pem"), join(server, "work")], cacheDir: join(server, "work/cache") };
    const { judge } = await gateAt(
      root,
      { test: ["cat file ../../key.pem; ls ..; echo > ~/.cache/pip/kept"] },
      { sandbox, isolation },
    );
    expect((await judge()).checks.at(-1)).toMatchObject({ status: "passed", log: "mine\nthis\n" });
    expect(existsSync(join(server, "work/cache/pip/kept"))).toBe(true);
  });

  it("covers the machine's processes", async () => {
    const { log } = await inSandbox("ls /proc | grep -c '^[0-9]'; grep CapEff /proc/self/status");
    const [processes, capabilities] = log.split("\n");
    expect(Number(processes)).toBeLessThan(10);
    expect(capabilities).toMatch(/\t0+$/);
  });
});

describe("caches", () => {
  const crate = "~/.cargo/registry/crate.rs";
  beforeEach(() => writeFiles(home, { ".cargo/registry/crate.rs": "host\n", ".cargo/bin/cargo": "host\n" }));

  it("of the machine are read by tests, and never written", async () => {
    const { log } = await inSandbox(
      `for f in ${crate} ~/.cargo/bin/cargo; do (echo planted > $f) 2>/dev/null || cat $f; done`,
    );
    expect(log).toBe("host\nhost\n");
  });

  it("can be made where a variable puts them, or behind a link", async () => {
    const elsewhere = temporaryFolder({ "cargo/bin/cargo": "", "cache/other": "" });
    symlinkSync(join(elsewhere, "cache"), join(home, ".cache"));
    setVariables({ CARGO_HOME: join(elsewhere, "cargo") });
    const script = "ls $CARGO_HOME/bin; echo > $CARGO_HOME/registry/x; echo > ~/.cache/go-build/x";
    expect(await inSandbox(script)).toMatchObject({ status: "passed", log: "cargo\n" });
    expect(existsSync(join(elsewhere, "cargo/registry"))).toBe(false);
  });

  it("that setup fills are the repository's own, and last to its next run", async () => {
    const { root } = createRepository();
    for (const expected of ["own\n", "own\nown\n"]) {
      const { gate, transaction } = await gateAt(
        root,
        { setup: [`echo own >> ${crate}`], test: [`cat ${crate}`] },
        { sandbox },
      );
      expect((await gate.baseline()).checks[0].log).toBe(expected);
      await gate.close();
      await transaction.close();
    }
    expect(readFileSync(join(home, ".cargo/registry/crate.rs"), "utf8")).toBe("host\n");
  });
});

describe("the network", () => {
  it("is closed to tests, and the failure names the setting that opens it", async () => {
    const script = get(`"http://127.0.0.1:${await listen()}"`);
    expect(await inSandbox(script)).toMatchObject({
      status: "failed",
      message: expect.stringContaining('"network: true"'),
    });
    expect(await inSandbox(script, { network: true })).toMatchObject({ status: "passed", log: "served" });
  });

  it("is open to setup and to a plan's commands, unless the server is offline", async () => {
    const script = get(`"http://127.0.0.1:${await listen()}"`);
    const settings = { setup: [script], commands: ["node"], network: false };
    const { gate } = await openProject({}, settings, { sandbox });
    expect((await gate.prepare()).checks[0].log).toBe("served");
    expect((await gate.runCommands([script], [])).checks[0].log).toBe("served");
    const offline = await openProject({}, { ...settings, network: true }, { sandbox, isolation: { offline: true } });
    expect((await offline.gate.prepare()).rejects[0].message).toContain("This server gives commands no network");
  });

  it("lets tests reach a server of their own", async () => {
    const script = `node -e 'const s = http.createServer((q, r) => r.end("own")).listen(0, async () => {
      console.log(await (await fetch("http://localhost:" + s.address().port)).text()); process.exit(); })'`;
    expect((await inSandbox(script)).log).toBe("own\n");
  });
});

it("ends every process at the time limit", async () => {
  const { command, count } = sleeper();
  const result = await inSandbox(`(env -i setsid ${command} &); echo started; ${command}`, { timeoutMs: 2000 });
  expect(result).toMatchObject({ status: "timed-out", log: "started\n" });
  await expect.poll(count, patiently).toBe(0);
});
