import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import type { Highlight } from "./highlight.ts";
import { dim, indent, type Line, type Style, spaces, span, widthOf, wrap } from "./line.ts";

/** Matching emphasis can take quadratic time, so a longer paragraph stays plain. */
const MAX_INLINE_LENGTH = 4000;
/** Deeper lists and quotes are shown as they were written. */
const MIN_NESTED_WIDTH = 12;
/** The parser needs seconds for thousands of levels. */
const TOO_NESTED = /^(?:[ \t]*(?:>|[-*+] |\d+[.)] )){30}/m;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: "\u00a0" };

/** The blocks of a growing text that can no longer change. */
export interface Settled {
  source: string;
  lines: Line[];
}

/** Given the `settled` of an earlier call at this width, it works only on what follows that. */
export function markdownLines(
  text: string,
  width: number,
  highlight: Highlight,
  earlier?: Settled,
): { lines: Line[]; settled: Settled } {
  const source = text.replaceAll("\r\n", "\n");
  const known = earlier && source.startsWith(earlier.source) ? earlier : { source: "", lines: [] };
  const rest = source.slice(known.source.length);
  const render = (tokens: Token[]): Line[] =>
    tokens.flatMap((token) => [...blockLines(token, width, highlight), []]);

  const plain = () => ({ lines: known.lines.concat(wrap([span(rest)], width)), settled: known });
  if (TOO_NESTED.test(rest)) return plain();

  try {
    const blocks = new Lexer().blockTokens(rest).filter(({ type }) => type !== "space");
    // The last block may still join the one before it, as "2" becomes the next item of a list.
    const done = blocks.slice(0, -2);
    const end = lengthOf(done, rest);
    const settled =
      end === undefined
        ? known
        : { source: known.source + rest.slice(0, end), lines: known.lines.concat(render(done)) };
    const open = end === undefined ? blocks : blocks.slice(-2);
    return { lines: settled.lines.concat(render(open)).slice(0, -1), settled };
  } catch {
    // Nested too deeply for the stack.
    return plain();
  }
}

/** How much of `source` these first blocks cover, if they can be found in it. */
function lengthOf(blocks: Token[], source: string): number | undefined {
  let end = 0;
  for (const { raw } of blocks) {
    const start = source.indexOf(raw, end);
    if (start < 0) return undefined;
    end = start + raw.length;
  }
  return end > 0 ? end : undefined;
}

function blockLines(block: Token, width: number, highlight: Highlight): Line[] {
  const token = block as MarkedToken;
  const nested = (tokens: Token[], by: number): Line[] =>
    tokens
      .filter(({ type }) => type !== "checkbox")
      .flatMap((each) => (each.type === "space" ? [[]] : blockLines(each, width - by, highlight)));
  if (width < MIN_NESTED_WIDTH) return wrap([span(token.raw.trimEnd())], width);

  switch (token.type) {
    case "heading":
      return wrap(inline(token.text, { bold: true, color: token.depth < 3 ? "accent" : undefined }), width);
    case "paragraph":
    case "text":
      return wrap(inline(token.text), width);
    case "code": {
      const code = highlight(token.text, /^\S*/.exec(token.lang ?? "")?.[0] ?? "");
      return indent(wrap(code, width - 2, { exact: true }), dim("▏ "), dim("▏ "));
    }
    case "blockquote":
      return indent(nested(token.tokens, 2), dim("│ "), dim("│ "));
    case "list":
      return token.items.flatMap((item, at) => {
        const bullet = token.ordered ? `${Number(token.start) + at}. ` : "• ";
        const marker = item.task ? `[${item.checked ? "x" : " "}] ` : bullet;
        return indent(nested(item.tokens, marker.length), dim(marker));
      });
    case "table":
      return tableLines(token, width);
    case "hr":
      return [[dim("─".repeat(width))]];
    default:
      return wrap([span(token.raw.trimEnd())], width);
  }
}

function inline(text: string, style: Style = {}): Line {
  return text.length > MAX_INLINE_LENGTH ? [span(text, style)] : spansOf(Lexer.lexInline(text), style);
}

function spansOf(tokens: Token[], style: Style): Line {
  return (tokens as MarkedToken[]).flatMap((token): Line => {
    switch (token.type) {
      case "strong":
        return spansOf(token.tokens, { ...style, bold: true });
      case "em":
        return spansOf(token.tokens, { ...style, italic: true });
      case "del":
        return spansOf(token.tokens, { ...style, strike: true });
      case "codespan":
        return [span(token.text, { ...style, color: "accent" })];
      case "link":
      case "image": {
        // The address is always in sight, so a link cannot pass for another.
        const label = spansOf(token.tokens, { ...style, underline: true });
        return token.href.endsWith(token.text) ? label : [...label, dim(` (${token.href})`)];
      }
      case "br":
        return [span("\n")];
      case "escape":
        return [span(token.text, style)];
      default:
        return [
          span(
            token.raw.replace(/&(amp|lt|gt|quot|nbsp);/g, (all, name) => ENTITIES[name] ?? all),
            style,
          ),
        ];
    }
  });
}

function tableLines({ header, rows, align, raw }: Tokens.Table, width: number): Line[] {
  const GAP = 2;
  const room = width - GAP * (header.length - 1);
  if (room < 4 * header.length) return wrap([span(raw.trimEnd())], width);

  const cells = [header, ...rows].map((row, at) => row.map(({ text }) => inline(text, { bold: at === 0 })));
  const wanted = header.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[column] ?? [])), 1),
  );
  // The widest columns give way first.
  let cap = room;
  while (wanted.reduce((sum, size) => sum + Math.min(size, cap), 0) > room) cap--;
  const sizes = wanted.map((size) => Math.min(size, cap));

  const rowLines = (row: Line[]): Line[] => {
    const wrapped = sizes.map((size, column) => wrap(row[column] ?? [], size));
    return Array.from({ length: Math.max(...wrapped.map(({ length }) => length)) }, (_, at) =>
      sizes.flatMap((size, column) => {
        const cell = wrapped[column]?.[at] ?? [];
        const fill = spaces(size - widthOf(cell));
        return [
          spaces(column > 0 ? GAP : 0),
          ...(align[column] === "right" ? [fill, ...cell] : [...cell, fill]),
        ];
      }),
    );
  };
  const rule = [dim(sizes.map((size) => "─".repeat(size)).join(" ".repeat(GAP)))];
  return cells.flatMap((row, at) => (at === 0 ? [...rowLines(row), rule] : rowLines(row)));
}
