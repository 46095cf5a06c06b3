import { createPrivateKey } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseEnv } from "node:util";
import { messageOf, UsageError } from "../errors/index.js";

export type Environment = Record<string, string | undefined>;

/** Where Probot's set-up page saves what it registered. */
export const environmentFile = resolve(".env");

/** The process's variables over those of `.env`, without the blank ones. No child process inherits the latter. */
export function readEnvironment(): Environment {
  const saved = existsSync(environmentFile)
    ? parseEnv(readFileSync(environmentFile, "utf8").replace(/^\uFEFF/, ""))
    : {};
  const entries = [...Object.entries(saved), ...Object.entries(process.env)];
  return Object.fromEntries(entries.map(([name, value]) => [name, value?.trim()]).filter(([, value]) => value));
}

export function wholeNumber(env: Environment, name: string, least: number, most = Number.MAX_SAFE_INTEGER) {
  const text = env[name];
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new UsageError(`Set ${name} to a whole number ${range}.`);
}

export const listIn = (env: Environment, name: string) => env[name]?.split(/[\s,]+/).filter(Boolean) ?? [];

export function webAddress(env: Environment, name: string): string | undefined {
  const text = env[name]?.replace(/\/+$/, "");
  if (text === undefined || (/^https?:\/\//.test(text) && URL.canParse(text))) return text;
  throw new UsageError(`Set ${name} to a URL that starts with https://.`);
}

/** Takes the key in the forms that Probot does: PEM, PEM on one line, base64 of PEM, or a file. */
export function readPrivateKey({ PRIVATE_KEY, PRIVATE_KEY_PATH }: Environment): string {
  const given = PRIVATE_KEY ?? (PRIVATE_KEY_PATH && readKeyFile(PRIVATE_KEY_PATH));
  if (!given) throw new UsageError("Set PRIVATE_KEY to the App's private key, or PRIVATE_KEY_PATH to its .pem file.");
  const text = given.includes("-----") ? given : Buffer.from(given, "base64").toString();
  const [, begin, body = "", end] = /(-----BEGIN [A-Z ]+-----)(.*)(-----END [A-Z ]+-----)/s.exec(text) ?? [];
  try {
    const key = createPrivateKey([begin, body.replace(/\\[rn]|\s/g, ""), end].join("\n"));
    return key.export({ type: "pkcs8", format: "pem" }).toString();
  } catch {
    const name = PRIVATE_KEY ? "PRIVATE_KEY" : "PRIVATE_KEY_PATH";
    throw new UsageError(`${name} does not give a private key. Use the whole .pem file from the App's settings page.`);
  }
}

function readKeyFile(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new UsageError(`PRIVATE_KEY_PATH cannot be read (${messageOf(error)}). Point it at the App's .pem file.`);
  }
}
