import type { Node } from "web-tree-sitter";
import { NotUnderstood } from "./analysis.ts";

/** Blanks, where a line may be continued after one. */
const SPACE = /^[ \t]([ \t]|\\\n)*$/;
const SPACE_OR_LINES = /^([ \t\n]|\\\n)*$/;
const REDIRECT = /_redirect$/;

export function childrenOf(node: Node): Node[] {
  return node.children.filter((child) => child !== null);
}

export function misread(): never {
  throw new NotUnderstood("its spacing or quoting could be read in two ways");
}

/** The children of a list of statements. Fails if the grammar skipped anything but blanks between them. */
export function statementsOf(node: Node, source: string): Node[] {
  const children = childrenOf(node);
  const whole = node.type === "program";
  let end = whole ? 0 : node.startIndex;

  for (const child of children) {
    const gap = source.slice(end, child.startIndex);
    if (!SPACE_OR_LINES.test(gap) || gap.startsWith("\\")) misread();
    if (child.type === "comment" && child.startIndex > 0 && !/[ \t\n]$/.test(gap)) misread();
    end = child.endIndex;
  }
  if (!SPACE_OR_LINES.test(source.slice(end, whole ? source.length : node.endIndex))) misread();
  return children.filter((child) => child.type !== "comment");
}

/** Fails unless the pieces of one command are on one line, with a blank between any two words. */
export function checkOneLine(pieces: Node[], source: string): void {
  pieces.forEach((piece, index) => {
    const before = pieces[index - 1];
    if (!before) return;
    const gap = source.slice(before.endIndex, piece.startIndex);
    const isOperator = (node: Node) =>
      (!node.isNamed || REDIRECT.test(node.type)) && /^[<>&|]/.test(node.text);
    const mayTouch = isOperator(piece) || (!before.isNamed && isOperator(before));
    if (!SPACE.test(gap) && !(gap === "" && mayTouch)) misread();
  });
}

/** The body of a here-document, if the shell expands it. Fails unless it ends where the shell would end it. */
export function expandedHeredocBody(node: Node, source: string): Node | undefined {
  const children = childrenOf(node);
  const start = children.find((child) => child.type === "heredoc_start") ?? misread();
  const bodyAt = children.findIndex((child) => child.type === "heredoc_body");
  const header = children[bodyAt - 1] ?? misread();
  const [, quote, delimiter] = /^(['"]?)([\w.-]+)\1$/.exec(start.text) ?? misread();
  if (/\n|<</.test(source.slice(start.endIndex, header.endIndex))) misread();

  const stripsTabs = children.some((child) => child.type === "<<-");
  const [rest, ...lines] = source.slice(header.endIndex, node.endIndex).split("\n");
  const last = lines.findIndex((line) => (stripsTabs ? line.replace(/^\t+/, "") : line) === delimiter);
  if (rest?.trim() || last < 0 || last !== lines.length - 1 || !/^\n?$/.test(source.charAt(node.endIndex))) {
    misread();
  }
  if (quote) return undefined;

  // The grammar may leave the start of the body out of its node.
  const body = children[bodyAt] ?? misread();
  if (source.slice(header.endIndex, body.startIndex).trim()) misread();
  return body;
}
