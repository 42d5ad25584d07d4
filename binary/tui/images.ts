import { existsSync } from "node:fs";
import { basename, isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { createHostClipboard } from "@opentui/core";
import { documentKind } from "../../core/workspace/documents/kinds.ts";
import { resolvePath, workspaceOf } from "../../core/workspace/workspace.ts";
import type { Image } from "../../protocol/items.ts";
import type { App } from "./app.ts";

const MAX_PATH_LENGTH = 4096;

export const isImageName = (path: string): boolean => documentKind(path) === "image";

const imageFrom = async (path: string): Promise<Image> => (await import("../image-file.ts")).imageFrom(path);

/** One that was picked after `@`. Like any file from there, it must not be a link out of the workspace. */
export async function workspaceImage({ root }: App, name: string): Promise<Image> {
  const workspace = workspaceOf([root]);
  const path = resolvePath(workspace, name);
  await (await import("../../core/context/attach-file.ts")).checkAttachable(path, workspace);
  return imageFrom(path);
}

/** A terminal pastes the path of a file that is dropped on it: in quotes, with backslashes, or as an address. */
function droppedImage(text: string): string | undefined {
  const bare = text.length > MAX_PATH_LENGTH ? "" : text.trim().replace(/^(['"])(.*)\1$/, "$2");
  if (!isImageName(bare)) return undefined;
  try {
    const forms = bare.startsWith("file:") ? [fileURLToPath(bare)] : [bare, bare.replace(/\\(.)/g, "$1")];
    return forms.find((path) => isAbsolute(path) && existsSync(path));
  } catch {
    return undefined;
  }
}

export async function pasteIntoDraft({ draft }: App, text: string): Promise<void> {
  const path = droppedImage(text);
  if (!path) return draft.paste(text);

  // Read at once: the file of a screenshot may be gone by the time that the message is sent.
  const image = imageFrom(path);
  draft.addImage(basename(path), path, image);
  await image;
}

/** A terminal pastes only text, so a picture is taken from the system's clipboard. */
export async function pasteClipboard(app: App): Promise<void> {
  const clipboard = createHostClipboard();
  const result = await clipboard
    .read({ preferredTypes: ["image/png", "text/plain"] })
    .finally(() => clipboard.dispose());
  if (result.status === "empty") return app.say("The clipboard has no picture and no text.");
  if (result.status !== "read")
    throw new Error(
      "The clipboard cannot be read from here. Paste a picture's path instead, or drop its file.",
    );

  const { mimeType, bytes } = result.representation;
  if (mimeType !== "image/png")
    return pasteIntoDraft(app, new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n"));
  const { fitImage } = await import("../../core/workspace/documents/read-document.ts");
  const { image, width, height } = await fitImage(bytes).catch((error) => {
    throw new Error(`The picture was not attached: ${error.message}.`);
  });
  app.draft.addImage(`image ${width}×${height}`, "[image]", Promise.resolve(image));
}
