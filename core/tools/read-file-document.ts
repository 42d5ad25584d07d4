import { messageOf, ToolError } from "../errors.ts";
import type { DocumentKind } from "../workspace/documents/kinds.ts";
import { readDocument, readImage } from "../workspace/documents/read-document.ts";
import type { ToolOutput } from "./tool.ts";

/** An image is ready to return. A document's text is still to be cut into lines. */
export async function openDocument(
  { path, name }: { path: string; name: string },
  kind: DocumentKind | "image",
  signal: AbortSignal,
): Promise<ToolOutput | string> {
  try {
    if (kind !== "image") return await readDocument(path, kind, signal);
    const { image, width, height } = await readImage(path, signal);
    return { text: `${name} is an image of ${width}×${height} pixels.`, images: [image] };
  } catch (error) {
    signal.throwIfAborted();
    const advice = kind === "notebook" ? " Give raw=true for its JSON." : "";
    throw new ToolError(`${name} cannot be read: ${messageOf(error)}.${advice}`);
  }
}
