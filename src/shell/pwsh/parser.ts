// The tree-sitter grammar for PowerShell rejects `--name=value` and `a ? b : c`, and misreads `a#b` without reporting
// an error. So this folder follows PowerShell's own grammar, which says at each step whether a newline may come next.
import { Cursor } from "../cursor.js";
import { giveUp } from "../obstacle.js";

/** The rules that brackets lead back to. They are handed in because each file's rules need the others'. */
type Grammar = Record<"statement" | "statements" | "scriptBody" | "pipeline", (parser: Parser) => void>;

/** Where the value being read goes: to a command (`&name`, or `&` for a method), into a variable, or anywhere. */
export type Destination = `&${string}` | `$${string}` | "anywhere";

const lines = /(?:[ \t\n]+|`\n|#[^\n]*|<#.*?#>)*/sy;

export class Parser extends Cursor {
  destination: Destination = "anywhere";
  /** Where the script blocks that span lines go. Each remembers its text, and can be printed. */
  readonly blockDestinations = new Set<Destination>();
  /** Variables whose value may be turned into text. */
  readonly shownVariables = new Set<string>();
  /** The variables that receive the arguments of each function that the script defines. */
  readonly parametersOf = new Map<Destination, string[]>();
  /** Those of the function being read. */
  parameters: string[] = [];

  constructor(
    source: string,
    readonly grammar: Grammar,
  ) {
    super(source);
  }

  /** Skips white space, continuations and comments within a line. */
  skipSpace() {
    this.skip(/(?:[ \t]+|`\n|#[^\n]*|<#.*?#>)*/sy, " ");
  }

  /** Skips newlines too, where the grammar wants more. */
  skipLines() {
    this.skip(lines, " ");
  }

  /** Skips what separates statements, and tells whether there was a separator. */
  skipSeparators(): boolean {
    this.skipSpace();
    if (!this.sees(/[\n;]/y)) return false;
    const separators = /(?:[ \t\n;]+|`\n|#[^\n]*|<#.*?#>)*/sy;
    const end = this.position + (this.sees(separators)?.length ?? 0);
    this.skip(separators, this.sees(/[)}]/y, end) ? " " : "; ");
    return true;
  }

  /** Takes `token` if it comes next, on this line or a later one. */
  takeAcrossLines(token: RegExp): string | undefined {
    if (!this.sees(token, this.position + (this.sees(lines)?.length ?? 0))) return undefined;
    this.skipLines();
    return this.take(token);
  }

  /** Reads `open`, the content and `close`, with newlines allowed before each. */
  enclosed(open: string, content: (parser: Parser) => void, close: string) {
    this.skipLines();
    this.expect(open);
    this.skipLines();
    this.nested(() => content(this));
    this.skipLines();
    this.expect(close);
  }

  /** Reads items with commas between them, in brackets. */
  list(item: (parser: Parser) => void) {
    const items = () => {
      if (this.sees(")")) return;
      do {
        this.skipLines();
        item(this);
      } while (this.takeAcrossLines(/,/y));
    };
    this.enclosed("(", items, ")");
  }

  sendingTo(destination: Destination, parse: (parser: Parser) => void) {
    const outer = this.destination;
    this.destination = destination;
    parse(this);
    this.destination = outer;
  }

  private skip(blank: RegExp, replacement: " " | "; ") {
    const { position, previous } = this;
    const text = this.take(blank) ?? "";
    if (/^#requires\s/im.test(text.replace(/^[ \t]+/gm, "")))
      giveUp("it has a #Requires line, which needs its own line");
    // What touches a word may be part of it, and a member can follow a block comment but not a space.
    const touches = text.startsWith("<#") ? /[^\s|,;({]/ : text.startsWith("`") ? /[^\s|,;(){}\]'"+=]/ : undefined;
    if (touches?.test(previous)) giveUp("it has a comment or a continuation that touches a word");
    this.blank(position, replacement);
  }
}
