import { readFile, stat } from "node:fs/promises";
import type { Image } from "../../../protocol/items.ts";
import { convertOne } from "./converter.ts";
import type { DocumentKind } from "./kinds.ts";

const MAX_FILE_BYTES = 50 * 1024 * 1024;
const MAX_PIXELS = 100_000_000;
/** Vendors scale down or refuse what is larger. */
const MAX_SIDE_PX = 2000;
const MAX_IMAGE_BYTES = 3 * 1024 * 1024;

async function bytesOf(path: string, signal: AbortSignal): Promise<Uint8Array> {
  if ((await stat(path)).size > MAX_FILE_BYTES) throw new Error("it is over 50 MB");
  return readFile(path, { signal });
}

/** The message of a rejection, here and in `readImage`, is a clause that names the cause. */
export async function readDocument(path: string, type: DocumentKind, signal: AbortSignal): Promise<string> {
  return (await convertOne({ type, bytes: await bytesOf(path, signal) }, signal)).text;
}

export async function readImage(path: string, signal: AbortSignal): ReturnType<typeof fitImage> {
  return fitImage(await bytesOf(path, signal));
}

/** Always encoded anew: a damaged image in the history would make a vendor refuse every later request. */
export async function fitImage(bytes: Uint8Array): Promise<{ image: Image; width: number; height: number }> {
  const open = () => new Bun.Image(bytes, { maxPixels: MAX_PIXELS });
  const fitted = () => open().resize(MAX_SIDE_PX, MAX_SIDE_PX, { fit: "inside", withoutEnlargement: true });
  try {
    const { width, height, format } = await open().metadata();
    const sharp = format === "jpeg" ? undefined : await fitted().png().buffer();
    const image: Image =
      sharp && sharp.length <= MAX_IMAGE_BYTES
        ? { mediaType: "image/png", data: sharp.toString("base64") }
        : { mediaType: "image/jpeg", data: await fitted().jpeg({ quality: 80 }).toBase64() };
    return { image, width, height };
  } catch {
    throw new Error("it is damaged, not an image, or over 100 megapixels");
  }
}
