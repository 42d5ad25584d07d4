import { memo, type ReactNode } from "react";
import type { Token } from "./worker.ts";

interface CodeLineProps {
  text: string;
  tokens?: Token[];
  marked?: [start: number, end: number];
}

/** Always shows `text`. The tokens only colour it, as far as they still agree with it. */
export const CodeLine = memo(function CodeLine({ text, tokens = [], marked }: CodeLineProps) {
  function paint(from: number, to: number): ReactNode[] {
    const parts: ReactNode[] = [];
    let at = 0;
    for (const token of tokens) {
      if (!text.startsWith(token.text, at)) break;
      const part = text.slice(Math.max(at, from), Math.min(at + token.text.length, to));
      if (part) {
        parts.push(
          <span key={at} style={{ color: token.color }}>
            {part}
          </span>,
        );
      }
      at += token.text.length;
    }
    return [...parts, text.slice(Math.max(at, from), to)];
  }

  if (!marked || marked[0] === marked[1]) return paint(0, text.length);
  return (
    <>
      {paint(0, marked[0])}
      <mark>{paint(...marked)}</mark>
      {paint(marked[1], text.length)}
    </>
  );
});
