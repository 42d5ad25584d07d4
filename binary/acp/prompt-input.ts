import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import type * as acp from "@agentclientprotocol/sdk";
import { isFolder } from "../../core/workspace/workspace.ts";
import type { Client } from "../../protocol/client.ts";
import type { UserInput } from "../../protocol/events.ts";
import { type ContextItem, Image } from "../../protocol/items.ts";

/** How Neovim's plugins begin what they add to a message, each as a text block of its own. */
const NOTE = /^(<[a-z_]+[ >]|Sharing )/;

function pathOf(uri: string): string | undefined {
  if (!uri.startsWith("file:")) return undefined;
  try {
    return fileURLToPath(uri);
  } catch {
    // Some editors put a path after the scheme as it is, with its "%" or its drive letter.
    return uri.replace(/^file:(\/\/)?/, "");
  }
}

/** Zed ends the address of a selection with #L10:20. */
function linesOf(uri: string): Pick<ContextItem, "startLine" | "endLine"> {
  const [, first, last = first] = /#L([1-9]\d{0,8})(?:[:-]L?([1-9]\d{0,8}))?$/.exec(uri) ?? [];
  return first ? { startLine: Number(first), endLine: Number(last) } : {};
}

function imageOf(mediaType: string | null | undefined, data: string): Image {
  const image = Image.safeParse({ mediaType, data });
  if (!image.success)
    throw new Error(`Axle takes text, and PNG, JPEG, GIF and WebP images, not ${mediaType}.`);
  return image.data;
}

/** A folder, or a file that may not be attached, is left for the model's own tools and their permissions. */
async function attach(client: Client, path: string | undefined): Promise<ContextItem[]> {
  if (!path || isFolder(path)) return [];
  const resolving = client.request("context/resolve", { provider: "file", input: path });
  return (await resolving.catch(() => undefined))?.items ?? [];
}

/** An editor's prompt as a message. A mention stays in the text, at its place. */
export async function inputOf(client: Client, blocks: acp.ContentBlock[]): Promise<UserInput> {
  const paragraphs: string[] = [];
  const context: ContextItem[] = [];
  const images: Image[] = [];
  const append = (text: string): void => {
    const before = paragraphs.pop() ?? "";
    const wouldFuse = /[^\s([]$/.test(before) && /^[^\s,.:;!?)\]]/.test(text);
    paragraphs.push(before + (wouldFuse ? " " : "") + text);
  };

  for (const [at, block] of blocks.entries()) {
    if (block.type === "text") {
      if (blocks[at - 1]?.type === "text") paragraphs.push(block.text);
      else append(block.text);
    } else if (block.type === "image" || block.type === "audio") {
      images.push(imageOf(block.mimeType, block.data));
    } else {
      const resource = block.type === "resource" ? block.resource : block;
      const path = pathOf(resource.uri);
      const name = path ? basename(path) : resource.uri;
      append(path ?? resource.uri);

      if ("text" in resource) context.push({ name, path, content: resource.text, ...linesOf(resource.uri) });
      else if ("blob" in resource && (!path || resource.mimeType?.startsWith("image/")))
        images.push(imageOf(resource.mimeType, resource.blob));
      else context.push(...(await attach(client, path)));
    }
  }

  // A command, a title and the number of an option are all taken from the start.
  paragraphs.sort((a, b) => Number(NOTE.test(a)) - Number(NOTE.test(b)));
  return { text: paragraphs.join("\n\n"), context, images };
}
