import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type * as acp from "@agentclientprotocol/sdk";
import type { Client } from "../../protocol/client.ts";
import type { UserInput } from "../../protocol/events.ts";
import { type ContextItem, Image } from "../../protocol/items.ts";

const pathOf = (uri: string): string | undefined =>
  uri.startsWith("file:") ? fileURLToPath(uri) : undefined;

function imageOf(mediaType: string | null | undefined, data: string): Image {
  const image = Image.safeParse({ mediaType, data });
  if (!image.success)
    throw new Error(`Axle takes text, and PNG, JPEG, GIF and WebP images, not ${mediaType}.`);
  return image.data;
}

/** An editor's prompt as a message. A mention stays in the text, at its place. */
export async function inputOf(client: Client, blocks: acp.ContentBlock[]): Promise<UserInput> {
  let text = "";
  const context: ContextItem[] = [];
  const images: Image[] = [];

  for (const block of blocks) {
    if (block.type === "text") text += block.text;
    else if (block.type === "image" || block.type === "audio")
      images.push(imageOf(block.mimeType, block.data));
    else if (block.type === "resource_link") {
      const path = pathOf(block.uri);
      text += path ?? block.uri;
      // A folder, or a file that may not be attached, is left for the model's own tools and their permissions.
      const resolved =
        path &&
        (await client.request("context/resolve", { provider: "file", input: path }).catch(() => undefined));
      if (resolved) context.push(...resolved.items);
    } else if ("text" in block.resource) {
      const { uri, text: content } = block.resource;
      const path = pathOf(uri);
      context.push({ name: path ? basename(path) : uri, path, content });
      text += path ?? uri;
    } else images.push(imageOf(block.resource.mimeType, block.resource.blob));
  }
  return { text, context, images };
}
