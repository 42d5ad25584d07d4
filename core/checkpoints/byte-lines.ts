import { detectEncoding } from "../workspace/text/detect.ts";
import { asBuffer, isUtf16 } from "../workspace/text/encoding.ts";
import { numberedLines } from "../workspace/text/lines.ts";

/** A file's lines with their ends, as Latin-1, which keeps each byte whatever the real encoding is. */
export function byteLines(bytes: Uint8Array): string[] {
  const text = asBuffer(bytes).toString("latin1");
  const { name } = text.includes("\0") ? detectEncoding(bytes) : { name: "" };
  if (!isUtf16(name)) return numberedLines(text);

  const lineFeed = name === "utf-16le" ? "\n\0" : "\0\n";
  const lines: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at += 2) {
    if (!text.startsWith(lineFeed, at)) continue;
    lines.push(text.slice(start, at + 2));
    start = at + 2;
  }
  return start < text.length ? [...lines, text.slice(start)] : lines;
}

export function joinLines(lines: readonly string[]): Uint8Array {
  return Buffer.from(lines.join(""), "latin1");
}
