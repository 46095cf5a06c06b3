import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";

const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const base85Digits = `0123456789${letters}!#$%&()*+-;<=>?@^_\`{|}~`;

/** The body of git's binary patch. Git takes one only with both full object names, and reverses it by the second half. */
export function binaryPatch(before: Buffer | undefined, after: Buffer | undefined): string {
  return `index ${objectName(before)}..${objectName(after)}\nGIT binary patch\n${literal(after)}\n${literal(before)}\n`;
}

function objectName(bytes: Buffer | undefined): string {
  return bytes ? createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex") : "0".repeat(40);
}

function literal(bytes: Buffer = Buffer.alloc(0)): string {
  const packed = deflateSync(bytes);
  let text = `literal ${bytes.length}\n`;
  for (let start = 0; start < packed.length; start += letters.length) {
    const line = packed.subarray(start, start + letters.length);
    text += `${letters[line.length - 1]}${base85(line)}\n`;
  }
  return text;
}

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let text = "";
  for (let offset = 0; offset < padded.length; offset += 4) {
    const word = padded.readUInt32BE(offset);
    for (let power = 4; power >= 0; power--) text += base85Digits[Math.floor(word / 85 ** power) % 85];
  }
  return text;
}
