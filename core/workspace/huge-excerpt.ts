import { type FileHandle, open } from "node:fs/promises";
import { type LineUnit, scanLines } from "../../native/lines.ts";
import { type Excerpt, firstLine, MAX_EXCERPT, numberLines } from "./excerpt.ts";
import { explainFileError } from "./file-errors.ts";
import { decodeAs } from "./text/decode.ts";
import { detectEncoding, isBinary } from "./text/detect.ts";
import { isUtf16 } from "./text/encoding.ts";

const HEAD_BYTES = 16 * 1024;
/** Holds more characters than an excerpt can, so a line that the window cuts is never shown as whole. */
const WINDOW_BYTES = MAX_EXCERPT * 4 + 16;

/** Lines of a file that is too large to hold in memory, or `undefined` if it is binary. */
export async function hugeExcerpt(
  path: string,
  offset: number,
  limit: number,
  signal: AbortSignal,
  maxSize = MAX_EXCERPT,
): Promise<Excerpt | undefined> {
  try {
    await using file = await open(path, "r");
    const head = await readRange(file, 0, HEAD_BYTES);
    if (isBinary(head)) return undefined;

    const { name, markLength } = detectEncoding(head);
    const unit: LineUnit = name === "utf-16le" ? "utf16le" : name === "utf-16be" ? "utf16be" : "byte";
    const count = Math.min(limit, MAX_EXCERPT);
    const { totalLines, start, end } = await scanLines(path, { first: offset, count, unit, signal });

    const from = Math.max(start, markLength);
    const bytes = await readRange(file, from, Math.min(end - from, WINDOW_BYTES));
    // The head of a log is often plain ASCII, which says nothing about the lines further on.
    const text = decodeAs(bytes, markLength > 0 || isUtf16(name) ? name : byteEncoding(bytes));
    return { ...numberLines(text, "\n", firstLine(offset, totalLines), limit, maxSize), totalLines };
  } catch (error) {
    throw explainFileError(error, "read", path);
  }
}

function byteEncoding(bytes: Uint8Array): string {
  const { name } = detectEncoding(bytes);
  return isUtf16(name) ? "utf-8" : name;
}

async function readRange(file: FileHandle, start: number, length: number): Promise<Uint8Array> {
  const buffer = Buffer.alloc(Math.max(0, length));
  const { bytesRead } = await file.read(buffer, 0, buffer.length, start);
  return buffer.subarray(0, bytesRead);
}
