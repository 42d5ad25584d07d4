import { decodeText } from "../workspace/text/decode.ts";
import { isBinary } from "../workspace/text/detect.ts";
import type { Contents } from "./contents.ts";
import type { Version } from "./version.ts";

/** Larger files are listed, and can be reverted whole, but are not shown. */
const MAX_SHOWN_BYTES = 4 * 1024 * 1024;

/** The bytes of a version that can be shown as text. `null` for no file, and nothing for anything else. */
export async function textBytes(
  contents: Contents,
  path: string,
  version: Version,
  known?: Uint8Array,
): Promise<Uint8Array | null | undefined> {
  if (!version) return null;
  const bytes = version.type === "file" ? (known ?? (await contents.read(path, version))) : undefined;
  return bytes && bytes.length <= MAX_SHOWN_BYTES && !isBinary(bytes) ? bytes : undefined;
}

export async function textOf(...source: Parameters<typeof textBytes>): Promise<string | null | undefined> {
  const bytes = await textBytes(...source);
  return bytes && decodeText(bytes);
}
