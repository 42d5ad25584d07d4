import { isAscii, isUtf8 } from "node:buffer";
import { characterReader } from "./characters.ts";
import { detectEncoding } from "./detect.ts";
import { asBuffer, type Encoding, isUtf16, strictDecoder } from "./encoding.ts";

/** The text of a file, whatever its encoding, without a byte-order mark. Line ends are left alone. */
export function decodeText(bytes: Uint8Array): string {
  return decodeFile(bytes, detectEncoding(bytes));
}

export function decodeFile(bytes: Uint8Array, encoding: Encoding): string {
  return decodeAs(bytes.subarray(encoding.markLength), encoding.name);
}

/** Never fails: a byte that is not valid becomes one character. */
export function decodeAs(bytes: Uint8Array, name: string): string {
  if (isUtf16(name)) {
    const units = asBuffer(bytes.subarray(0, bytes.length & ~1));
    return (name === "utf-16le" ? units : Buffer.from(units).swap16()).toString("utf16le");
  }
  if (name === "utf-8" ? isUtf8(bytes) : isAscii(bytes)) return asBuffer(bytes).toString("utf8");

  try {
    return strictDecoder(name).decode(bytes);
  } catch {
    return decodeDamaged(bytes, name);
  }
}

function decodeDamaged(bytes: Uint8Array, name: string): string {
  const read = characterReader(name);
  const buffer = asBuffer(bytes);
  let text = "";

  for (let at = 0; at < bytes.length; ) {
    const start = at;
    while ((bytes[at] ?? 0x80) < 0x80) at++;
    if (at > start) text += buffer.toString("latin1", start, at);
    if (at === bytes.length) break;

    const character = read(bytes, at);
    text += character.text;
    at += character.length;
  }
  return text;
}
