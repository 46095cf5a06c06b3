import { checkNesting, giveUp, syntaxReason } from "./obstacle.js";
import { applySplices, type Splice } from "./splice.js";

/** A string, or a sticky regular expression. */
type Token = string | RegExp;

/** The position of a recursive-descent parser, and the replacements that it has decided on so far. */
export class Cursor {
  position = 0;
  private depth = 0;
  private readonly splices: (Splice & { isBlank?: true })[] = [];

  constructor(readonly source: string) {}

  get atEnd(): boolean {
    return this.position >= this.source.length;
  }

  /** The character before the cursor, or "" at the start. */
  get previous(): string {
    return this.source.charAt(this.position - 1);
  }

  sees(token: Token, position = this.position): string | undefined {
    if (typeof token === "string") return this.source.startsWith(token, position) ? token : undefined;
    token.lastIndex = position;
    return token.exec(this.source)?.[0];
  }

  take(token: Token): string | undefined {
    const text = this.sees(token);
    this.position += text?.length ?? 0;
    return text;
  }

  expect(token: Token, description = `${token}`): string {
    return this.take(token) ?? this.fail(`expected ${description}`);
  }

  fail(detail: string): never {
    return giveUp(syntaxReason(this.source, this.position, detail));
  }

  nested<T>(parse: () => T): T {
    checkNesting(++this.depth);
    const result = parse();
    this.depth--;
    return result;
  }

  /** Puts `text` in place of what was read since `start`. */
  replace(start: number, text: string) {
    this.splices.push({ start, end: this.position, text });
  }

  /** Puts a space or a separator in place of what was read since `start`. Blanks that touch become one. */
  blank(start: number, text: " " | "; ") {
    if (start === this.position) return;
    const last = this.splices.at(-1);
    if (last?.isBlank && last.end === start) {
      Object.assign(last, { end: this.position, text: last.text === "; " ? last.text : text });
    } else {
      this.splices.push({ start, end: this.position, text, isBlank: true });
    }
  }

  /** What was read since `start`, with its replacements. */
  rewritten(start = 0): string {
    const splices = this.splices
      .slice(this.splices.findLastIndex((splice) => splice.start < start) + 1)
      .map((splice) => {
        const isMargin = splice.isBlank && (splice.start === 0 || splice.end === this.source.length);
        return { start: splice.start - start, end: splice.end - start, text: isMargin ? "" : splice.text };
      });
    return applySplices(this.source.slice(start, this.position), splices);
  }
}
