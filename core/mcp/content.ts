import { Image } from "../../protocol/items.ts";
import { pictureType } from "../picture-type.ts";

const MAX_IMAGES = 8;
/** In base64. Vendors refuse the whole request for a larger one. */
const MAX_IMAGE_LENGTH = 5_000_000;

export interface Content {
  text: string;
  images?: Image[];
}

/** Turns the blocks of a result, a prompt or a resource into text and pictures. What is neither is named. */
export function contentOf(blocks: unknown): Content {
  const images: Image[] = [];

  function binary(data: unknown, mediaType: unknown): string {
    const image = Image.safeParse({ data, mediaType }).data;
    const fits = image && image.data.length <= MAX_IMAGE_LENGTH && images.length < MAX_IMAGES;
    if (fits && pictureType(image.data) === image.mediaType) return `[Image ${images.push(image)}]`;
    return `[${mediaType ?? "Binary data"}, ${Math.floor(String(data).length * 0.75)} bytes, not shown]`;
  }

  function describe(given: unknown): string {
    const block = Object(given);
    if (block.type === "resource")
      return `${block.resource?.uri}:\n${describe({ ...block.resource, type: "" })}`;
    if (block.type === "resource_link") return `Resource ${block.uri}: ${block.description ?? block.name}`;
    if (typeof block.text === "string") return block.text;
    const data = block.data ?? block.blob;
    if (typeof data !== "string") return JSON.stringify(given) ?? "";
    return /^text\/|json$/.test(block.mimeType)
      ? Buffer.from(data, "base64").toString()
      : binary(data, block.mimeType);
  }

  const text = (Array.isArray(blocks) ? blocks : []).map(describe).join("\n\n").toWellFormed();
  return images.length > 0 ? { text, images } : { text };
}
