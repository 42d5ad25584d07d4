import { toNamespacedPath } from "node:path";
import { type Job, loadAddon, runJob } from "./addon.ts";

/** `byte` serves UTF-8 and the legacy encodings. */
export type LineUnit = "byte" | "utf16le" | "utf16be";

export interface LineQuery {
  /** From 1. A negative number counts from the end: -1 is the last line. */
  first: number;
  /** May be `Infinity`. */
  count: number;
  unit?: LineUnit;
  signal?: AbortSignal;
}

export interface LineRange {
  /** A last line with no line feed counts too. */
  totalLines: number;
  size: number;
  /** The number of the line at `start`. */
  first: number;
  /** The bytes of the lines, with their line ends. Both are `size` when `first` is past the end. */
  start: number;
  end: number;
}

interface LinesAddon {
  scanLines(path: string, first: number, count: number, unit: LineUnit): Job<LineRange>;
}

/** Counts a file's lines and finds some of them, off the event loop. Errors have a `code`, as Node's do. */
export async function scanLines(path: string, query: LineQuery): Promise<LineRange> {
  const { first, unit = "byte", signal } = query;
  const count = Math.min(query.count, Number.MAX_SAFE_INTEGER);
  if (!Number.isSafeInteger(first) || first === 0) {
    throw new RangeError(`first must be a whole number other than 0, not ${first}.`);
  }
  if (!Number.isInteger(count) || count < 0) {
    throw new RangeError(`count must be a whole number from 0, not ${count}.`);
  }
  return runJob(() => loadAddon<LinesAddon>().scanLines(toNamespacedPath(path), first, count, unit), signal);
}
