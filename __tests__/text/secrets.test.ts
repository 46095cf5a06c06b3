import { createHash, generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createRedactor, isSecretName, maskKeys, restoreKeys, stripControls } from "../../src/text/index.js";

/** Made here, so that no scanner takes this file for a leak. */
const random = (length: number, seed = "") =>
  createHash("sha512").update(seed).digest("base64").replace(/\W/g, "").slice(0, length);
const token = `ghp_${random(36)}`;
const pem = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({
  type: "pkcs8",
  format: "pem",
}) as string;

describe("maskKeys", () => {
  it.each([
    ["const t = '%';", token],
    ["OPENAI=%", `sk-proj-${random(60)}`],
    ["client(%)", `sk-${random(48)}`],
    ["id: %", `AKIA${random(16).toUpperCase()}`],
    ["stripe('%')", `sk_live_${random(24)}`],
    ["slack %", `xoxb-1234567890-${random(24)}`],
    ['"log\\n%"', token],
    ["+%", token],
    ["jwt = %", `eyJ${random(20)}.eyJ${random(30)}.${random(43)}`],
    ["postgres://app:%@db.internal/app", "s3cr3tPassw0rd"],
    ['aws_secret_access_key = "%"', `${random(20)}/${random(19, "b")}`],
    ['const apiKey: string = "%";', createHash("md5").update("").digest("hex")],
    ["  client_secret: %\n", random(32)],
    ["Authorization: Bearer %", random(40)],
  ])("masks the key in %j and restores it", (template, key) => {
    const text = template.replace("%", key);
    const masked = maskKeys(text);
    expect(masked.replace(/MASKED_SECRET_[0-9a-f]{10}/, "%")).toBe(template);
    expect(maskKeys(masked)).toBe(masked);
    expect(restoreKeys(masked, text)).toEqual({ ok: true, text });
  });

  it.each([
    ["a file", pem],
    ["CRLF", pem.replaceAll("\n", "\r\n")],
    ["a JSON string", JSON.stringify({ key: pem })],
    ["joined literals", pem.replace(/(.+)\n/g, '  "$1\\n" +\n')],
  ])("masks a private key in %s, line for line", (_, text) => {
    const masked = maskKeys(text);
    for (const line of pem.split("\n").slice(1, -2)) expect(masked).not.toContain(line);
    expect(masked).toContain("-----END PRIVATE KEY-----");
    expect(masked.split("\n")).toHaveLength(text.split("\n").length);
    expect(restoreKeys(masked, text)).toEqual({ ok: true, text });
  });

  it.each([
    "const token = await getInstallationAccessToken(octokit);",
    "password = self.cleaned_data_from_the_form",
    'const TOKEN = "access_token_expires_in_seconds";',
    'secret: "${{ secrets.DEPLOY_KEY_2024_V2 }}"',
    "token = base64UrlEncodeSha256Digest;",
    'api_key = "your-api-key-goes-here-12345"',
    "postgres://user:password@localhost:5432/db",
    "https://x:${token}@host/repo.git",
    '<div class="sk-fading-circle-container-wrapper task-list-item">',
    'commit = "9fceb02d0ae598e95dc970b74767f19372d61af8"',
    'id = "123e4567-e89b-12d3-a456-426614174000"',
    "npm_config_user_agent npm_lifecycle_event",
    'if (text.startsWith("-----BEGIN PRIVATE KEY-----")) return parse(text);',
    `"jsonwebtoken": "sha512-${random(80)}=="`,
    'PublicKeyToken=b77a5c561934e089"',
  ])("leaves %j alone", (text) => {
    expect(maskKeys(text)).toBe(text);
  });

  it("leaves a lock file alone", () => {
    const lock = readFileSync("package-lock.json", "utf8");
    expect(maskKeys(lock) === lock).toBe(true);
  });

  it("gives each key a mask of its own, the same every time", () => {
    const [a, b, again] = maskKeys(`${token} ghp_${random(36, "other")} ${token}`).split(" ");
    expect(a).toBe(again);
    expect(a).not.toBe(b);
  });

  // A quadratic scan of any of these would outlast the test's time limit.
  it.each(["sk-", "eyJ", "token=", "://a:", "Bearer ", "-----BEGIN PRIVATE KEY-----", 'secret="', " "])(
    "gets through a megabyte of %j",
    (unit) => {
      expect(maskKeys(`${unit.repeat(1e6 / unit.length)}\n${token}`)).not.toContain(token);
    },
  );
});

describe("restoreKeys", () => {
  it("refuses a mask from another file, and a mangled one", () => {
    for (const [written, file] of [
      [maskKeys(token), "other"],
      [maskKeys(token).slice(0, -3), token],
    ] as const) {
      expect(restoreKeys(written, file)).toMatchObject({ ok: false, rejects: [{ reason: "placeholder" }] });
    }
  });

  it("keeps a mask that the file really holds", () => {
    expect(restoreKeys(maskKeys(token), maskKeys(token))).toEqual({ ok: true, text: maskKeys(token) });
  });
});

describe("createRedactor", () => {
  const secret = "open sesame/with+signs?";
  const redact = createRedactor([secret, "", "x"]);

  it("hides a value, its URL form and key-like strings", () => {
    expect(redact(`x ${secret} ${encodeURIComponent(secret)} ${token}`)).toBe("x *** *** ***");
  });

  it.each(["", "a", "ab", "x-access-token:"])("hides it in base64 after %j", (prefix) => {
    expect(redact(Buffer.from(`${prefix}${secret}!`).toString("base64"))).toMatch(/^.{0,22}\*\*\*.{0,6}$/);
  });
});

it("tells secret variable names from others", () => {
  const secret = [
    "GITHUB_TOKEN",
    "OPENAI_API_KEY",
    "npm_config__authToken",
    "PGPASSWORD",
    "MYSQL_PWD",
    "INPUT_API-KEY",
  ];
  const plain = ["PATH", "PWD", "OLDPWD", "GIT_AUTHOR_NAME", "KEYBOARD", "TOKENIZERS_PARALLELISM"];
  expect([...secret, ...plain].filter(isSecretName)).toEqual(secret);
});

it("strips what would steer a terminal", () => {
  const text = "\x1b[1;31mred\x1b[0m\t\x1b]8;;http://x\x07link\x1b]8;;\x1b\\\r\n\u202eabc\x08\rnext 👩‍💻";
  expect(stripControls(text)).toBe("red\tlink\nabc\nnext 👩‍💻");
});
