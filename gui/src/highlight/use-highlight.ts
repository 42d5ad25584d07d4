import { startTransition, useEffect, useState } from "react";
import type { Token } from "./worker.ts";

/** Longer code stays plain. */
const MAX_CHARACTERS = 60_000;

/** The tokens of each line. They arrive late, so while code streams they are those of a moment ago. */
export function useHighlight(code: string, language: string | undefined): Token[][] | undefined {
  const [tokens, setTokens] = useState<Token[][]>();

  useEffect(() => {
    if (!language || code.length > MAX_CHARACTERS) return;
    const controller = new AbortController();
    import("./highlight.ts")
      .then(({ highlight }) => highlight(code, language, controller.signal))
      .then((lines) => lines && startTransition(() => setTokens((old) => keepUnchanged(old, lines))))
      // The code is readable without colour.
      .catch(console.warn);
    return () => controller.abort();
  }, [code, language]);

  return tokens;
}

/** A line that keeps its identity is not rendered again. */
function keepUnchanged(old: Token[][] | undefined, lines: Token[][]): Token[][] {
  return lines.map((line, number) => {
    const before = old?.[number];
    const isSame = (token: Token, at: number): boolean =>
      token.text === line[at]?.text && token.color === line[at].color;
    return before?.length === line.length && before.every(isSame) ? before : line;
  });
}
