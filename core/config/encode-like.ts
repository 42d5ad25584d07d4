import { encodingOf } from "./read-settings-file.ts";

/**
 * The bytes for `text`, which is an edit of `oldText`, as read from `old`. A line that stays keeps its very
 * bytes: its line end, its no-break spaces, a comment in a legacy code page.
 */
export function encodeLike(old: Buffer, oldText: string, text: string): Buffer {
  const encoding = encodingOf(old);
  const isWide = encoding !== "utf-8";
  // Latin-1 carries any bytes through a string unharmed.
  const raw = isWide ? new TextDecoder(encoding, { ignoreBOM: true }).decode(old) : old.toString("latin1");
  const mark = (isWide ? /^\ufeff/ : /^\xef\xbb\xbf/).exec(raw)?.[0] ?? "";
  const lineEnd = /\r\n?|\n/.exec(raw)?.[0] ?? "\n";

  const rawLines = raw.slice(mark.length).match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
  const known = new Map<string, string[]>();
  for (const [index, line] of [...oldText.split("\n").entries()].reverse()) {
    const bytes = rawLines[index];
    if (bytes === undefined) continue;
    if (!known.has(line)) known.set(line, []);
    known.get(line)?.push(/[\r\n]$/.test(bytes) ? bytes : bytes + lineEnd);
  }

  const lines = text.replace(/\n$/, "").split("\n");
  const fresh = (line: string) => (isWide ? line : Buffer.from(line).toString("latin1")) + lineEnd;
  const result = mark + lines.map((line) => known.get(line)?.pop() ?? fresh(line)).join("");
  const bytes = Buffer.from(result, isWide ? "utf16le" : "latin1");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}
