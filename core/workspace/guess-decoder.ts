import { isUtf8 } from "node:buffer";

export type Decode = (bytes: Buffer) => string;

const SAMPLE_BYTES = 16_384;

/** A decoder for text that is only shown, never written back, so a wrong guess loses nothing. */
export async function guessDecoder(sample: Buffer): Promise<Decode> {
  if (isUtf8(sample)) return (bytes) => new TextDecoder().decode(bytes);

  const [{ detect }, { default: iconv }] = await Promise.all([import("chardet"), import("iconv-lite")]);
  const guess = detect(sample.subarray(0, SAMPLE_BYTES)) ?? "";
  const encoding = iconv.encodingExists(guess) && guess !== "ASCII" ? guess : "windows-1252";
  return (bytes) => iconv.decode(bytes, encoding);
}
