import { messageOf } from "../../../protocol/errors.ts";
import type { ContextItem, Image } from "../../../protocol/items.ts";
import type { App } from "../app/app.ts";
import { draftOf, NEW_TASK } from "../app/state.ts";

export const IMAGE_TYPES: readonly string[] = ["image/png", "image/jpeg", "image/gif", "image/webp"];
const MAX_IMAGES = 10;
const MAX_FILE_BYTES = 30 * 1024 * 1024;
/** Vendors scale down or refuse what is larger, so sending more would only cost time. */
const MAX_SIDE_PX = 2000;
const MAX_IMAGE_BYTES = 3 * 1024 * 1024;

/** An item that is attached again takes the place of its older self. */
export function addContext(app: App, items: ContextItem[], key?: string): void {
  const identity = ({ name, path, startLine, endLine }: ContextItem): string =>
    [name, path, startLine, endLine].join("\n");
  app.editDraft(
    ({ context }) => ({
      context: [...new Map([...context, ...items].map((item) => [identity(item), item])).values()],
    }),
    key,
  );
}

async function encode(blob: Blob): Promise<Image> {
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    Object.assign(reader, { onload: resolve, onerror: () => reject(reader.error) }).readAsDataURL(blob);
  });
  return { mediaType: blob.type as Image["mediaType"], data: String(reader.result).split(",")[1] ?? "" };
}

async function readImage(file: File): Promise<Image> {
  if (!IMAGE_TYPES.includes(file.type)) {
    throw new Error("it is not a PNG, JPEG, GIF or WebP image. Type @ to add a file of the workspace.");
  }
  if (file.size > MAX_FILE_BYTES) throw new Error("it is over 30 MB. Attach a smaller one.");
  const bitmap = await createImageBitmap(file).catch(() => {
    throw new Error("it is damaged, or not an image.");
  });

  const scale = Math.min(1, MAX_SIDE_PX / Math.max(bitmap.width, bitmap.height));
  if (scale === 1 && file.size <= MAX_IMAGE_BYTES) return encode(file);

  const canvas = new OffscreenCanvas(Math.ceil(bitmap.width * scale), Math.ceil(bitmap.height * scale));
  canvas.getContext("2d")?.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
  const sharp = await canvas.convertToBlob({ type: "image/png" });
  return encode(
    sharp.size <= MAX_IMAGE_BYTES ? sharp : await canvas.convertToBlob({ type: "image/jpeg", quality: 0.85 }),
  );
}

export async function attachImages(app: App, files: File[]): Promise<void> {
  const key = app.state.get().taskId ?? NEW_TASK;
  for (const file of files) {
    try {
      if (draftOf(app.state.get()).images.length >= MAX_IMAGES)
        throw new Error(`a message takes ${MAX_IMAGES} images.`);
      const image = await readImage(file);
      app.editDraft(({ images }) => ({ images: [...images, image] }), key);
    } catch (error) {
      app.update({ error: `${file.name} was not attached: ${messageOf(error)}` });
    }
  }
}
