import { findPlaceholder } from "../workspace/edit/placeholder.ts";

const ELLIPSIS_COMMENT = /^(?:\{?\/\*+|\/\/+|#+|<!--|--) ?[([]?(?:\.\.\.|…)/;
const BARE_ELLIPSIS = /^(?:\.\.\.|…)$/;

export type IsGap = (line: string) => boolean;

/** Tells a line that stands for code which was left out. One that `own` has is the user's. */
export function gapsBeside(own: readonly string[], { bareIsCode = false } = {}): IsGap {
  const known = new Set(own.map((line) => line.trim()));
  return (line) => {
    const text = line.trim();
    if (known.has(text)) return false;
    return (
      ELLIPSIS_COMMENT.test(text) ||
      (!bareIsCode && BARE_ELLIPSIS.test(text)) ||
      findPlaceholder(text, "") !== undefined
    );
  };
}
