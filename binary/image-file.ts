import { errnoOf, messageOf, UserError } from "../core/errors.ts";
import { readImage } from "../core/workspace/documents/read-document.ts";
import type { Image } from "../protocol/items.ts";

/** A picture that the user named, at a size that models take. */
export async function imageFrom(path: string): Promise<Image> {
  try {
    return (await readImage(path, new AbortController().signal)).image;
  } catch (error) {
    const cause = errnoOf(error) === "ENOENT" ? "it does not exist" : messageOf(error);
    throw new UserError("usage", `${path} was not attached: ${cause}.`);
  }
}
