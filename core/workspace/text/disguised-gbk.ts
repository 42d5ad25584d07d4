import { asBuffer, strictDecoder } from "./encoding.ts";
import { SIMPLIFIED } from "./languages.ts";

/** Longer Chinese text is never valid UTF-8 throughout. */
const MAX_BYTES = 16;

/** Letters of the living alphabets that UTF-8 spells in two bytes, one alphabet to a word. */
const REAL_WORD =
  /^(?:[\u00a0-\u02ff\u0391-\u03c9]+|[\u0386-\u03ce]+|[\u0400-\u045f\u0490-\u04ff]+|[\u0531-\u0587]+|[\u05d0-\u05ea][\u0591-\u05f4]+|[\u0600-\u06ff]+)$/;

/**
 * Some Chinese words, such as 状态 and 未知, are by chance valid UTF-8 when saved as GBK. They give
 * themselves away by being everyday characters in GBK and no word of any alphabet in UTF-8.
 */
export function isGbkInDisguise(bytes: Uint8Array): boolean {
  const words: Uint8Array[] = [];
  let total = 0;

  for (let at = 0; at < bytes.length; at++) {
    const start = at;
    while ((bytes[at] ?? 0) >= 0x80) {
      if ((bytes[at++] ?? 0) >= 0xe0 || ++total > MAX_BYTES) return false;
    }
    if (at === start) continue;
    // One accented letter, or marks that belong to the letter before them.
    if (at - start < 4 || /[a-z]/i.test(String.fromCharCode(bytes[start - 1] ?? 0))) return false;
    words.push(bytes.subarray(start, at));
  }

  if (words.every((word) => REAL_WORD.test(asBuffer(word).toString()))) return false;
  return [...strictDecoder("gbk").decode(Buffer.concat(words))].every((letter) =>
    SIMPLIFIED.includes(letter),
  );
}
