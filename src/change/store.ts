import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, Fault } from "../errors/index.js";
import type { Checkout } from "../git/index.js";
import { hashOf } from "./disk.js";

/** Where a checkout's records lie, all inside its git directory. */
export function storeOf({ gitDir }: Checkout) {
  const home = join(gitDir, "suture");
  const run = join(home, "run");
  return {
    locks: join(home, "locks"),
    lastChange: join(home, "last-change.json"),
    rescued: join(home, "rescued"),
    /** Exists only while a run has something to take back. */
    run,
    journal: join(run, "journal.json"),
    /** Becomes `lastChange`. Once it is there, and its commit if it names one, the change stays. */
    keptChange: join(run, "kept.json"),
    index: join(run, "index"),
    originals: join(run, "originals"),
    originalOf: (path: string) => join(run, "originals", hashOf(path)),
  };
}

const version = 1;

export function writeRecord(file: string, record: object): void {
  const temporary = `${file}.tmp`;
  mkdirSync(dirname(file), { recursive: true });
  try {
    const descriptor = openSync(temporary, "w", 0o600);
    try {
      for (const piece of inPieces({ version, ...record })) writeFileSync(descriptor, piece);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

const pieceCharacters = 65_536;

/** A record's JSON, with each list made an item at a time: a kept change holds every one of its files twice. */
function* inPieces(record: object): Generator<string> {
  const fields = Object.entries(record);
  let text = JSON.stringify(Object.fromEntries(fields.filter(([, value]) => !Array.isArray(value)))).slice(0, -1);
  for (const [name, list] of fields.filter(([, value]) => Array.isArray(value))) {
    text += `,${JSON.stringify(name)}:[`;
    for (const [index, item] of list.entries()) {
      text += (index > 0 ? "," : "") + JSON.stringify(item);
      if (text.length < pieceCharacters) continue;
      yield text;
      text = "";
    }
    text += "]";
  }
  yield `${text}}`;
}

/** `isSound` may throw on a record of the wrong shape. */
export function readRecord<Shape>(file: string, isSound: (record: Shape) => boolean): Shape | undefined {
  let record: Shape & { version: number };
  try {
    record = JSON.parse(readFileSync(file, "utf8"));
    if (record.version === version && isSound(record)) return record;
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw codeOf(error) ? error : damaged(file);
  }
  if (!(record.version > version)) throw damaged(file);
  throw new Fault(`${file} was written by a newer Suture (format ${record.version}). Upgrade Suture and run it again.`);
}

function damaged(file: string): Fault {
  return new Fault(`${file} is damaged. Check the work tree with "git status", then delete that file.`);
}
