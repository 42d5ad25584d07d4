import { type Cursor, copyOf } from "./cursor.ts";

const MAX_ENTRIES = 64;
const PREFIX_KEPT = 2000;
const SUFFIX_KEPT = 500;
const AUTO_CLOSED = /^[)\]}"'`]{0,4}/;

interface Entry {
  path: string;
  offset: number;
  prefix: string;
  suffix: string;
  suggestion: string;
}

export interface CacheHit {
  /** Empty where the model had nothing to say. */
  rest: string;
  /** The editor has put closing brackets after the cursor since, so the rest must be fitted again. */
  autoClosed: boolean;
}

/** Answers while the user types along a suggestion, or deletes back into one. */
export class SuggestionCache {
  private entries: Entry[] = [];

  add({ path, text, offset }: Cursor, suggestion: string): void {
    const prefix = copyOf(text.slice(Math.max(0, offset - PREFIX_KEPT), offset));
    const suffix = copyOf(text.slice(offset, offset + SUFFIX_KEPT));
    this.entries = [{ path, offset, prefix, suffix, suggestion }, ...this.entries.slice(0, MAX_ENTRIES - 1)];
  }

  find({ path, text, offset }: Cursor): CacheHit | undefined {
    for (const entry of this.entries) {
      const typed = offset - entry.offset;
      if (entry.path !== path || typed < 0 || (typed > 0 && typed >= entry.suggestion.length)) continue;
      if (
        !text.startsWith(entry.prefix + entry.suggestion.slice(0, typed), entry.offset - entry.prefix.length)
      )
        continue;

      const closers = AUTO_CLOSED.exec(text.slice(offset, offset + 4))?.[0].length ?? 0;
      for (let added = 0; added <= (typed > 0 ? closers : 0); added++) {
        if (text.slice(offset + added, offset + added + SUFFIX_KEPT) !== entry.suffix) continue;
        return { rest: entry.suggestion.slice(typed), autoClosed: added > 0 };
      }
    }
    return undefined;
  }
}
