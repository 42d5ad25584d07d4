import { CLOSER_OF, depthOf, lex, lineAround, type Token } from "./lexer.ts";
import type { Site } from "./site.ts";
import { reindented, withoutEcho, withoutMarkers, withoutRepetition } from "./tidy.ts";

const MAX_LINES = 40;
/** Heads of blocks that a word closes. */
const WORD_HEADER =
  /^\s*(def|class|module|if|unless|while|case|(local )?function)\b(?!.*\b(end|fi|done|esac)$)|\b(do( \|.*\|)?|then)$/;
const WORD_LANGUAGES = ["ruby", "elixir", "lua", "shellscript"];
const NEXT_BRANCH = /^\s*(else|elif|elsif|elseif|except|finally|rescue|ensure|when)\b/;
const CLOSING_WORD = /^\s*(end|fi|done|esac)\b/;

export interface Shaped {
  text: string;
  /** Nothing that the model says next can add to it. */
  complete: boolean;
}

/** Makes of what a model has said so far a text that fits at the cursor. */
export function shape(raw: string, site: Site): Shaped {
  const unmarked = withoutMarkers(raw);
  const unrepeated = withoutRepetition(reindented(withoutEcho(unmarked.text, site), site));
  const cut = new Cutter(unrepeated.text, site).cut();

  // Before a word, a last space is part of the suggestion: `await ` in front of `fetch()`.
  const kept = withoutCopyOfLine(cut.text, site);
  const text = /^[^\s)\]}>;,:]/.test(site.after) && kept.trim() ? kept : kept.trimEnd();
  const firstLine = (site.before + text).trim();
  const isCopy = /\w/.test(firstLine) && [site.previousLine.trim(), site.nextLines[0]].includes(firstLine);
  return { text: isCopy ? "" : text, complete: cut.complete || unmarked.ended || unrepeated.ended };
}

/** Walks a suggestion, and finds the first place at which it has said all that belongs at the cursor. */
class Cutter {
  /** Brackets that the suggestion itself has opened and not closed. */
  private readonly own: { bracket: string; at: number }[] = [];
  /** How many brackets from before the cursor it has closed. */
  private closedOuter = 0;
  private inFirstString: boolean;
  private blockDepth: number;
  private kind: Site["kind"];
  /** The depth of a header that the suggestion itself holds. Its branches and its end belong to it too. */
  private headerDepth?: number;
  private lines = 0;
  private lastBalancedLineEnd = 0;
  private end?: number;

  constructor(
    private readonly text: string,
    private readonly site: Site,
  ) {
    this.inFirstString = site.inside !== undefined;
    this.blockDepth = site.blockDepth;
    this.kind = site.kind;
  }

  cut(): Shaped {
    lex(this.text, this.site.language, this.site.inside, (token) => {
      if (this.end === undefined && this.endsAt(token)) this.end = token.at;
    });
    const complete = this.end !== undefined;
    const [unclosed] = this.own;
    if (!unclosed || this.suffixClosesOwn()) return { text: this.text.slice(0, this.end), complete };

    const text = this.text.slice(0, this.lastBalancedLineEnd);
    return { text: text.trim() ? text : this.text.slice(0, unclosed.at), complete };
  }

  private endsAt(token: Token): boolean {
    switch (token.type) {
      case "open":
        this.own.push(token);
        return false;
      case "close":
        return this.endsAtCloser(token.bracket);
      case "leave": {
        const { inside = "", after, nextLines } = this.site;
        const isAhead =
          this.inFirstString && [after, inside.length > 1 ? nextLines[0] : ""].join().includes(inside);
        this.inFirstString = false;
        return isAhead;
      }
      case "newline":
        return this.endsAtLineEnd(token.at, token.inside !== undefined);
    }
  }

  private endsAtCloser(bracket: string): boolean {
    const inner = this.own.at(-1);
    if (inner && CLOSER_OF[inner.bracket] !== bracket) return true;
    if (this.own.pop()) return false;

    // It closes something from before the cursor. That is right only if the file does not close it already.
    const outer = this.site.open.at(-1 - this.closedOuter);
    const [ahead] = this.site.closers;
    // The patterns of a shell's `case` end in a bracket that nothing opened.
    if (bracket === ")" && outer?.bracket !== "(" && this.site.language.id === "shellscript") return false;
    if (!outer || CLOSER_OF[outer.bracket] !== bracket) return true;
    if (ahead?.bracket === bracket && (ahead.onCursorLine || ahead.depth >= outer.depth)) return true;
    this.closedOuter++;
    return false;
  }

  private endsAtLineEnd(at: number, inString: boolean): boolean {
    const said = this.text.slice(0, at);
    if (this.kind === "line" || ++this.lines >= MAX_LINES) return true;
    if (said.trim() === "" || inString) return false;

    const isBalanced = this.own.length === 0;
    if (isBalanced) this.lastBalancedLineEnd = at;
    if (!isBalanced && !this.suffixClosesOwn()) return false;

    const line = this.lines === 1 ? this.site.before + said : lineAround(this.text, at);
    if (!isBalanced) return true;
    const next = /^[ \t]*\S.*/m.exec(this.text.slice(at + 1))?.[0];
    if (this.kind === "statement" && !this.goesOn(line)) {
      // Only the next line tells whether a chained call or a brace of its own follows.
      const mayGoOn = this.site.language.lineComment === "//" && line.endsWith(")");
      if (!mayGoOn || (next !== undefined && !/^\s*(\{|\??\.\w)/.test(next))) return true;
    }
    if (this.kind === "block" && this.closedOuter > 0) return true;
    if (depthOf(line) === this.headerDepth && CLOSING_WORD.test(line)) return true;

    // A closing bracket is judged when the walk reaches it.
    if (!next || /^\s*[)\]}]/.test(next)) return false;
    if (this.copiesSuffix(at, next)) return true;
    if (depthOf(next) === this.headerDepth && (NEXT_BRANCH.test(next) || CLOSING_WORD.test(next)))
      return false;
    return this.kind === "block" && depthOf(next) < this.blockDepth;
  }

  /** A statement goes on after a header such as `if ready:`, to the end of its block, and after an operator or a decorator. */
  private goesOn(line: string): boolean {
    const { lineComment } = this.site.language;
    if (lineComment && line.includes(lineComment)) return false;
    if (/^\s*@[\w.]+(\(.*\))?$/.test(line) && this.site.language.id !== "makefile") return true;
    const isHeader = WORD_LANGUAGES.includes(this.site.language.id) && WORD_HEADER.test(line.trimEnd());
    if (!isHeader && !line.trimEnd().endsWith(":")) return /(=|=>|&&|\|\||\\|\s\+)$/.test(line.trimEnd());
    this.kind = "block";
    this.headerDepth = depthOf(line);
    this.blockDepth = this.headerDepth + 1;
    return true;
  }

  private copiesSuffix(at: number, nextLine: string): boolean {
    const [first, second] = this.site.nextLines;
    if (nextLine.trim() !== first) return false;
    // A line such as `return;` may be meant twice. Then the model goes on in another way than the file does.
    const following = this.text
      .slice(at)
      .split("\n")
      .filter((line) => line.trim())[1]
      ?.trim();
    return (
      following === undefined || second === undefined || second.startsWith(following) || first.length > 20
    );
  }

  /** True when the user is retyping the head of a block or a call whose end is still there. */
  private suffixClosesOwn(): boolean {
    const { closers, open, before } = this.site;
    const outer = open.slice(0, open.length - this.closedOuter);
    return this.own.toReversed().every(({ bracket }, index) => {
      const ahead = closers[index];
      if (!ahead || ahead.bracket !== CLOSER_OF[bracket]) return false;
      if (ahead.onCursorLine)
        return (
          closers.filter((each) => each.onCursorLine).length >=
          outer.filter((each) => each.onCursorLine).length + this.own.length
        );
      return ahead.depth === depthOf(before) && ahead.depth > (outer.at(-1)?.depth ?? -1);
    });
  }
}

/** Without a copy, at its end, of what follows the cursor on its line. */
function withoutCopyOfLine(text: string, { after, language }: Site): string {
  const ahead = after.trim();
  const said = text.trimEnd();
  for (let length = Math.min(ahead.length, said.length); length > 0; length--) {
    const copy = ahead.slice(0, length);
    const start = said.length - length;
    const splitsWord =
      /\w\w/.test(ahead.slice(length - 1, length + 1)) ||
      (length < ahead.length && /^\w\w/.test(said.slice(start - 1)));
    if (!said.endsWith(copy) || splitsWord) continue;

    // A bracket or a quote that closes one of the suggestion's own is no copy.
    const balance = (part: string): string => {
      let nesting = 0;
      const inside = lex(part, language, undefined, ({ type }) => {
        nesting += Number(type === "open") - Number(type === "close");
      });
      return `${Math.max(0, nesting)}${inside}`;
    };
    const kept = said.slice(0, start);
    if (balance(kept) === balance("") || balance(kept) === balance(said)) return kept;
  }
  return text;
}
