/** How a file's bytes stand for text. */
export interface Encoding {
  /** The name in the WHATWG Encoding Standard, such as `utf-8`, `utf-16le` or `shift_jis`. */
  name: string;
  /** The length of the byte-order mark, which is no part of the text. 0 if there is none. */
  markLength: number;
}

export const utf8: Encoding = { name: "utf-8", markLength: 0 };

export function isUtf16(name: string): boolean {
  return name === "utf-16le" || name === "utf-16be";
}

/** The same memory, as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A decoder that throws on bytes that are not valid in the encoding. */
export function strictDecoder(name: string): TextDecoder {
  return new TextDecoder(name as Bun.Encoding, { fatal: true, ignoreBOM: true });
}
