import type { LineRange } from "./seen-files.ts";
import { clip, lineSeparator } from "./text/lines.ts";

export const MAX_EXCERPT = 39_000;
/** Past this, a line that does not fit is cut. */
const CUT_LINE = 2000;

/** Lines of a file as the model reads them. */
export interface Excerpt {
  text: string;
  first: number;
  last: number;
  totalLines: number;
  /** The lines that are shown in full. */
  complete: LineRange[];
}

/** The first line to show. A negative offset counts from the end. */
export function firstLine(offset: number, totalLines: number): number {
  return Math.max(1, offset < 0 ? totalLines + offset + 1 : offset);
}

export function excerptOf(text: string, offset: number, limit: number, maxSize = MAX_EXCERPT): Excerpt {
  const separator = lineSeparator(text);
  const lineAfter = (at: number) => text.indexOf(separator, at) + 1 || text.length;

  let totalLines = 0;
  for (let at = 0; at < text.length; at = lineAfter(at)) totalLines++;

  const first = firstLine(offset, totalLines);
  let start = 0;
  for (let line = 1; line < first && start < text.length; line++) start = lineAfter(start);
  return { ...numberLines(text.slice(start), separator, first, limit, maxSize), totalLines };
}

/** Numbers up to `limit` lines from the start of `text`, as many as fit. */
export function numberLines(
  text: string,
  separator: string,
  first: number,
  limit: number,
  maxSize = MAX_EXCERPT,
): Omit<Excerpt, "totalLines"> {
  const rows: string[] = [];
  const complete: LineRange[] = [];
  const cutLine = Math.min(CUT_LINE, Math.floor(maxSize / 4));
  let size = 0;

  for (let at = 0; at < text.length && rows.length < limit; ) {
    const found = text.indexOf(separator, at);
    const end = found < 0 ? text.length : found;
    const line = text.slice(at, end > at && text[end - 1] === "\r" ? end - 1 : end);
    const number = first + rows.length;

    // The first line asked for gets all the room, so that a long one can be read by itself.
    const room = rows.length === 0 ? maxSize - cutLine : maxSize - size - cutLine;
    const cut = line.length > Math.max(room, cutLine);
    const shown = cut ? `${clip(line, limit === 1 ? room : cutLine)}… [line cut]` : line;
    const row = `${number}\t${shown}`;
    size += row.length + 1;
    if (size > maxSize) break;
    rows.push(row);

    const open = complete.at(-1);
    if (!cut && open?.[1] === number - 1) open[1] = number;
    else if (!cut) complete.push([number, number]);
    at = end + 1;
  }
  return { text: rows.join("\n"), first, last: first + rows.length - 1, complete };
}
