import { isUtf8 } from "node:buffer";
import { ToolError } from "../../errors.ts";
import { characterReader } from "./characters.ts";
import { decodeAs, decodeFile } from "./decode.ts";
import { type Encoding, isUtf16 } from "./encoding.ts";

/** Puts `text` in place of a range of UTF-16 units. Lists of them are in order and do not overlap. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

export function spliceText(text: string, splices: readonly Splice[]): string {
  let result = "";
  let at = 0;
  for (const splice of splices) {
    result += text.slice(at, splice.start) + splice.text;
    at = splice.end;
  }
  return result + text.slice(at);
}

/**
 * Makes the same change to the bytes that `text` was decoded from. Only the new text is encoded:
 * legacy encodings have several spellings of some characters, and files have invalid bytes.
 */
export async function spliceBytes(
  file: { bytes: Uint8Array; encoding: Encoding; text: string },
  splices: readonly Splice[],
): Promise<Uint8Array> {
  const { bytes, encoding, text } = file;
  const encode = await encoderFor(encoding.name);
  const byteOffset = byteCursor(bytes, encoding, text);
  const parts: Uint8Array[] = [];
  let at = 0;

  for (const splice of splices) {
    parts.push(bytes.subarray(at, byteOffset(splice.start)), encode(splice.text));
    at = byteOffset(splice.end);
  }
  parts.push(bytes.subarray(at));

  const result = Buffer.concat(parts);
  if (decodeFile(result, encoding) !== spliceText(text, splices)) {
    throw new ToolError(
      `The new text would run together with bytes next to it that are not valid ${encoding.name}. ` +
        "Replace those characters too.",
    );
  }
  return result;
}

/** Turns rising offsets in the text into offsets in the bytes, in one pass. */
function byteCursor(bytes: Uint8Array, encoding: Encoding, text: string): (offset: number) => number {
  if (isUtf16(encoding.name)) return (offset) => encoding.markLength + offset * 2;

  const clean = encoding.name === "utf-8" && isUtf8(bytes);
  const read = characterReader(encoding.name);
  let textAt = 0;
  let byteAt = encoding.markLength;

  return (offset) => {
    if (clean) {
      byteAt += Buffer.byteLength(text.slice(textAt, offset));
      textAt = offset;
    }
    while (textAt < offset) {
      const character = read(bytes, byteAt);
      textAt += character.text.length;
      byteAt += character.length;
    }
    return byteAt;
  };
}

/** The encoder refuses, by name, a character that the encoding lacks. */
export async function encoderFor(name: string): Promise<(text: string) => Uint8Array> {
  if (name === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (name === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();

  let encode = (text: string): Uint8Array => Buffer.from(text);
  if (name !== "utf-8") {
    const { default: iconv } = await import("iconv-lite");
    const known = name.replace(/^x-|-i$/, "");
    encode = (text) => iconv.encode(text, known);
  }

  return (text) => {
    const bytes = encode(text);
    if (decodeAs(bytes, name) === text) return bytes;

    const lacking = [...new Set(text)].filter((character) => decodeAs(encode(character), name) !== character);
    throw new ToolError(
      `The file's encoding is ${name}, which has no ${lacking.slice(0, 5).map(nameOf).join(", ")}. ` +
        "Use an escape sequence or another character.",
    );
  };
}

function nameOf(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return `${JSON.stringify(character)} (U+${code})`;
}
