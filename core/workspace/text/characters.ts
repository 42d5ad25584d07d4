import { strictDecoder } from "./encoding.ts";

export interface Character {
  text: string;
  /** How many bytes stand for it. */
  length: number;
  valid: boolean;
}

/**
 * Reads one character at a time from bytes in any encoding but UTF-16. Decoding and splicing both
 * go by it, so they agree on where each character lies, even among bytes that are not valid.
 */
export function characterReader(name: string): (bytes: Uint8Array, at: number) => Character {
  const decode = cachedDecoder(name);
  // A stray byte in UTF-8 is nearly always a letter pasted from Windows-1252.
  const decodeStray = name === "utf-8" ? cachedDecoder("windows-1252") : () => undefined;

  return (bytes, at) => {
    const lead = bytes[at] ?? 0;
    if (lead < 0x80) return { text: String.fromCharCode(lead), length: 1, valid: true };

    const length = sequenceLength(name, lead, bytes[at + 1] ?? 0);
    const text = at + length <= bytes.length ? decode(bytes, at, length) : undefined;
    if (text !== undefined) return { text, length, valid: true };
    return { text: decodeStray(bytes, at, 1) ?? "\ufffd", length: 1, valid: false };
  };
}

function sequenceLength(name: string, lead: number, next: number): number {
  switch (name) {
    case "utf-8":
      return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    case "shift_jis":
      return lead === 0x80 || (lead >= 0xa1 && lead <= 0xdf) ? 1 : 2;
    case "gbk":
    case "gb18030":
      return lead === 0x80 ? 1 : next >= 0x30 && next <= 0x39 ? 4 : 2;
    case "euc-jp":
      return lead === 0x8f ? 3 : 2;
    case "euc-kr":
    case "big5":
      return 2;
    default:
      return 1;
  }
}

function cachedDecoder(name: string): (bytes: Uint8Array, at: number, length: number) => string | undefined {
  const known = new Map<number, string | undefined>();
  let decoder = strictDecoder(name);

  return (bytes, at, length) => {
    let key = 0;
    for (let index = at; index < at + length; index++) key = key * 256 + (bytes[index] ?? 0);
    if (known.has(key)) return known.get(key);

    let text: string | undefined;
    try {
      text = decoder.decode(bytes.subarray(at, at + length));
    } catch {
      // A decoder that has failed may still hold part of the sequence.
      decoder = strictDecoder(name);
    }
    known.set(key, text);
    return text;
  };
}
