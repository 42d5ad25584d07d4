import { isAscii, isUtf8 } from "node:buffer";
import { declaredEncoding } from "./declaration.ts";
import { isGbkInDisguise } from "./disguised-gbk.ts";
import { asBuffer, type Encoding, isUtf16, utf8 } from "./encoding.ts";
import { guessEncoding } from "./guess.ts";

/** As much as git looks at to tell text from binary. */
const HEAD_BYTES = 8000;
const CONFIRMING_BYTES = 64;

export function detectEncoding(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { name: "utf-8", markLength: 3 };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { name: "utf-16le", markLength: 2 };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { name: "utf-16be", markLength: 2 };

  const head = asBuffer(bytes).subarray(0, HEAD_BYTES);
  const unmarked = head.includes(0) ? unmarkedUtf16(head) : undefined;
  if (unmarked) return { name: unmarked, markLength: 0 };

  // Declarations outlive conversions, so real UTF-8 counts for more than what the file says.
  if (isAscii(bytes)) return { name: declaredEncoding(head) ?? "utf-8", markLength: 0 };
  if (isUtf8(bytes)) return isGbkInDisguise(bytes) ? { name: "gbk", markLength: 0 } : utf8;
  return { name: guessEncoding(bytes, declaredEncoding(head)), markLength: 0 };
}

/**
 * For many files in a row. A full guess takes milliseconds, and neighbours mostly share an encoding, so it is
 * enough that a file's first bytes outside ASCII point to the encoding of the file before it.
 */
export function serialDetector(): typeof detectEncoding {
  let last = utf8;
  return (bytes) => {
    let end = 0;
    for (let seen = 0; end < bytes.length && seen < CONFIRMING_BYTES; end++)
      if ((bytes[end] ?? 0) >= 0x80) seen++;
    const isLegacy = last.name !== "utf-8" && !isUtf16(last.name);
    const early = isLegacy && end < bytes.length ? detectEncoding(bytes.subarray(0, end)) : undefined;
    if (early?.name !== last.name || isUtf8(bytes)) last = detectEncoding(bytes);
    return last;
  };
}

/** Whether the bytes are something other than text. Asked first, since guessing an encoding costs more. */
export function isBinary(bytes: Uint8Array): boolean {
  const head = asBuffer(bytes).subarray(0, HEAD_BYTES);
  if (!head.includes(0)) return !isUtf8(head) && head.filter(isControl).length > 2 + head.length / 32;

  if (!isUtf16(detectEncoding(head.subarray(0, 2)).name)) return unmarkedUtf16(head) === undefined;
  for (let at = 2; at + 1 < head.length; at += 2) if (head.readUInt16LE(at) === 0) return true;
  return false;
}

/** Spaces, line ends and code put a zero in one half of many units, and no unit is a control character. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const units = head.length >> 1;
  const score = (unitAt: (at: number) => number) => {
    let ascii = 0;
    let controls = 0;
    for (let index = 0; index < units; index++) {
      const unit = unitAt(index * 2);
      if (unit === 0) return 0;
      if (isControl(unit)) controls++;
      else if (unit < 0x80) ascii++;
    }
    return controls > units / 100 ? 0 : ascii;
  };

  const little = score((at) => head.readUInt16LE(at));
  const big = score((at) => head.readUInt16BE(at));
  if (Math.max(little, big) < Math.max(2, units / 8) || little === big) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** Leaves out those that text does hold: bell to carriage return, end of file, and escape. */
function isControl(code: number): boolean {
  return code < 0x07 || (code > 0x0d && code < 0x20 && code !== 0x1a && code !== 0x1b);
}
