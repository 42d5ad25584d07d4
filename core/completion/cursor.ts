export interface Cursor {
  /** Absolute. */
  path: string;
  text: string;
  offset: number;
}

/** False outside the text, inside a character, and inside a line end. */
export function isValidCursor({ text, offset }: Cursor): boolean {
  if (offset < 0 || offset > text.length) return false;
  return offset === 0 || !/^(\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(offset - 1, offset + 1));
}

/**
 * The text on both sides of the cursor, within a number of characters, with `\n` for line ends. The start moves
 * in strides as the user types, so that one prompt begins like the last and a local server can reuse its cache.
 */
export function textAround({ text, offset }: Cursor, budget: number): { prefix: string; suffix: string } {
  const suffixEnd = Math.min(text.length, offset + Math.floor(budget / 4));
  const room = Math.floor((3 * budget) / 4);
  const stride = Math.ceil(room / 4);
  const start = Math.min(offset, Math.max(0, Math.ceil((offset - room) / stride) * stride));

  let prefix = text.slice(start, offset);
  let suffix = text.slice(offset, suffixEnd);
  if (start > 0) prefix = prefix.slice(prefix.indexOf("\n") + 1);
  if (suffixEnd < text.length && suffix.includes("\n"))
    suffix = suffix.slice(0, suffix.lastIndexOf("\n") + 1);
  return { prefix: withLineFeeds(prefix.replace(/^\ufeff/, "")), suffix: withLineFeeds(suffix) };
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** The line end nearest to the cursor. */
export function lineEndAt({ text, offset }: Cursor): string {
  const ends = /\r\n|\r|\n/g;
  const after = text.slice(offset, offset + 2000).match(ends)?.[0];
  return (
    after ??
    text
      .slice(Math.max(0, offset - 2000), offset)
      .match(ends)
      ?.at(-1) ??
    "\n"
  );
}

/** A slice keeps the whole of its string alive, which may be a 10 MB file. A copy does not. */
export function copyOf(text: string): string {
  return Buffer.from(text, "utf16le").toString("utf16le");
}
