import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { decodeFile, decodeInput } from "../../src/text/index.js";

const source = (words: string) => `def greet(name):\r\n    # ${words}\n    return "hello " + name`;

async function decoded(bytes: Buffer) {
  const file = await decodeFile(bytes);
  if (!file.ok) throw new Error(file.rejects[0]?.message);
  return file;
}

describe("decodeFile", () => {
  it.each([
    ["utf-8", "naïve 🙂"],
    ["utf-16le", "naïve 🙂"],
    ["utf-16be", "日本語"],
    ["utf-32le", "naïve"],
    ["utf-32be", "naïve"],
  ])("strips the mark of %s and puts it back", async (encoding, words) => {
    const bytes = (text: string) => iconv.encode(text, encoding, { addBOM: true });
    const file = await decoded(bytes(source(words)));
    expect(file.text).toBe(source(words));
    expect(file.encode(`${file.text}!`)).toEqual({ ok: true, bytes: bytes(`${source(words)}!`) });
    expect(file.encode(`\ufeff${file.text}`)).toEqual({ ok: true, bytes: bytes(source(words)) });
    expect(await decodeInput(bytes(source(words)))).toBe(source(words));
  });

  it.each([
    ["utf-16le", "naïve"],
    ["utf-16be", "naïve"],
    ["latin1", "café"],
    ["latin1", "Größe für Übergänge ändern"],
    ["latin1", "© 2020 José Muñoz, ¿qué año?"],
    ["latin1", "configuração não é válida"],
    ["latin1", "25 °C ± 2, £5, 10 µm"],
    ["latin1", "déjà créé, où ça?"],
    ["windows-1252", "“quoted” – it’s 5 €"],
    ["windows-1250", "Zażółć gęślą jaźń, błąd połączenia"],
    ["iso-8859-2", "Błąd połączenia, proszę spróbować później"],
    ["windows-1251", "Привет, мир"],
    ["windows-1251", "Возвращает сумму двух чисел"],
    ["koi8-r", "Возвращает сумму двух чисел"],
    ["windows-1253", "Επιστρέφει το άθροισμα δύο αριθμών"],
    ["shift_jis", "こんにちは"],
    ["shift_jis", "日本語"],
    ["shift_jis", "合計を計算する。表示ソフト"],
    ["euc-jp", "合計を計算して返します"],
    ["gbk", "计算两个数的和"],
    ["gbk", "你好，世界"],
    ["big5", "計算兩個數的和"],
    ["euc-kr", "두 수의 합을 계산합니다"],
  ])("reads %s with no mark: %s", async (encoding, words) => {
    const file = await decoded(iconv.encode(source(words), encoding));
    expect(file.text).toBe(source(words));
    expect(file.encode(words + file.text)).toEqual({ ok: true, bytes: iconv.encode(words + source(words), encoding) });
  });

  it("believes a declared encoding", async () => {
    const text = "#!/usr/bin/python\n# -*- coding: iso-8859-15 -*-\nprice = '5 €'\n";
    expect((await decoded(iconv.encode(text, "iso-8859-15"))).text).toBe(text);
  });

  it("reads UTF-8 with one stray byte as UTF-8", async () => {
    const bytes = Buffer.concat([Buffer.from("// 日本語のコメント\n// caf"), Buffer.of(0xe9, 10)]);
    const file = await decoded(bytes);
    expect(file.encode(`${file.text}é`)).toEqual({ ok: true, bytes: Buffer.concat([bytes, Buffer.from("é")]) });
  });

  it("names the character that the encoding can't hold", async () => {
    const file = await decoded(Buffer.from("café\n", "latin1"));
    expect(file.encode("café\n→\n")).toMatchObject({
      rejects: [{ message: expect.stringMatching(/U\+2192\) on line 2/) }],
    });
    expect((await decoded(Buffer.from("a"))).encode("\ud83d").ok).toBe(false);
  });

  it("refuses binary and oversized files", async () => {
    const png = Buffer.from("89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489", "hex");
    for (const bytes of [png, Buffer.from("a\0b"), Buffer.alloc(64), Buffer.from("ffd8ffe1010203049a9b", "hex")]) {
      expect(await decodeFile(bytes)).toMatchObject({ rejects: [{ message: expect.stringContaining("binary") }] });
    }
    expect(await decodeFile(Buffer.alloc(5_000_001, "a"))).toMatchObject({ rejects: [{ reason: "too-large" }] });
    expect((await decodeFile(Buffer.alloc(5_000_000, "a"))).ok).toBe(true);
  });

  it("gives back any bytes that it accepts", async () => {
    const marks = fc.constantFrom("", "efbbbf", "efbbbfefbbbf", "fffe", "feff");
    await fc.assert(
      fc.asyncProperty(marks, fc.uint8Array({ min: 9, maxLength: 60 }), async (mark, body) => {
        const bytes = Buffer.concat([Buffer.from(mark, "hex"), body]);
        const file = await decodeFile(bytes);
        if (file.ok) expect(file.encode(file.text)).toEqual({ ok: true, bytes });
      }),
      { seed: 3, numRuns: 300 },
    );
  });
});
