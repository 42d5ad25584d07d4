import { getDefaults, Lexer, type Token, type TokenizerExtensionFunction } from "marked";

/** Some runs of `*` and `[` cost the square of their length, so a longer paragraph stays plain text. */
const MAX_INLINE = 6000;

const BLOCK_MATH = /^ {0,3}(?:\$\$((?:(?!\$\$)[\s\S]){1,4000})\$\$|\\\[([\s\S]{1,4000}?)\\\])[ \t]*(?:\n|$)/;
/** As in pandoc, `$` must hug its formula and no digit may follow, which leaves "$5 and $10" alone. */
const INLINE_MATH =
  /^(?:\\\((.{1,500}?)\\\)|\$\$([^$]{1,500})\$\$|\\\[\s([\s\S]{1,500}?)\\\]|\$(?!\s)([^$`\n]{1,500})(?<![\s\\/:])\$(?![\w{(]))/;

function math(pattern: RegExp, type: string): TokenizerExtensionFunction {
  return (source) => {
    const found = pattern.exec(source);
    return found ? { type, raw: found[0], text: found.slice(1).join("").trim() } : undefined;
  };
}

function mathStart(source: string): number | undefined {
  const at = source.search(/\$|\\[([]/);
  return at < 0 ? undefined : at;
}

class BoundedLexer extends Lexer {
  override inlineTokens(source: string, tokens: Token[] = []): Token[] {
    if (source.length <= MAX_INLINE) return super.inlineTokens(source, tokens);
    tokens.push({ type: "escape", raw: source, text: source });
    return tokens;
  }
}

function lex(text: string): Token[] {
  const extensions = {
    renderers: {},
    childTokens: {},
    block: [math(BLOCK_MATH, "blockMath")],
    inline: [math(INLINE_MATH, "inlineMath")],
    startInline: [mathStart],
  };
  const plain = [{ type: "html", raw: text, text, block: true }];
  if (/^(?: ?(?:>|[-*+] |\d\. )){30}/m.test(text)) return plain;
  try {
    return new BoundedLexer({ ...getDefaults(), breaks: true, extensions }).lex(text);
  } catch {
    return plain;
  }
}

/** Parses a text that grows. Only its last blocks are parsed again, and the others keep their identity. */
export function createParser(): (text: string, isGrowing: boolean) => Token[] {
  let settled: Token[] = [];
  let settledText = "";

  return (given, isGrowing) => {
    const text = given.replace(/\r\n?/g, "\n");
    // A finished text is parsed whole, because a link may be defined far from its use.
    if (!isGrowing || !text.startsWith(settledText)) [settled, settledText] = [[], ""];

    const tail = lex(text.slice(settledText.length));
    const blocks = [...settled, ...tail];
    // What comes next can still join the last block to the one before, across an empty line.
    const done = tail.slice(0, -3);
    const doneText = settledText + done.map(({ raw }) => raw).join("");
    if (text.startsWith(doneText)) [settled, settledText] = [[...settled, ...done], doneText];
    return blocks;
  };
}
