import { realpath } from "node:fs/promises";
import { basename } from "node:path";
import type { ContextItem } from "../../protocol/items.ts";
import { messageOf, UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { documentKind } from "../workspace/documents/kinds.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { loadText } from "../workspace/text-file.ts";
import { displayPath, isFolder, isWithin, type Workspace } from "../workspace/workspace.ts";
import type { ContextScope } from "./provider.ts";

const FAULTS = {
  missing: "it does not exist",
  folder: "it is a folder",
  special: "it is not a regular file",
  binary: "it is not text",
  huge: "it is over 16 MB",
};

/** For a file that the user did not name, such as one in a diff or a search. */
export function isWithheld(path: string, { screen }: Workspace): boolean {
  return [path, realPath(path)].some((each) => isSecretFile(each) || screen?.withholds(each));
}

export function refusal(workspace: Workspace, path: string, cause: string): UserError {
  return new UserError("usage", `${displayPath(workspace, path)} was not attached: ${cause}.`);
}

/** A cloned repository can hold a link with a harmless name that points at a key. */
export async function checkAttachable(path: string, workspace: Workspace): Promise<void> {
  const real = await realpath(path).catch(() => undefined);
  if (real === undefined) throw refusal(workspace, path, FAULTS.missing);
  const folder = isFolder(real);
  if (!folder && (isSecretFile(path) || isSecretFile(real)))
    throw refusal(workspace, path, "files of its kind hold secrets");
  if ([path, real].some((each) => workspace.screen?.hides(each, folder)))
    throw refusal(workspace, path, "an ignore file or a deny rule hides it from Axle");
  if (!workspace.roots.some((root) => isWithin(realPath(root), real)))
    throw refusal(workspace, path, "it is outside the workspace");
}

/** A file as the user sees it: with unsaved changes, and as its text if it is a document. */
export async function attachFile(path: string, scope: ContextScope): Promise<ContextItem> {
  const { workspace, askHost, signal } = scope;
  await checkAttachable(path, workspace);
  const item = { name: basename(path), description: displayPath(workspace, path), path };

  const loaded = await loadText(path, signal);
  const kind = documentKind(path);
  if (kind && kind !== "image" && "stamp" in loaded) {
    const { readDocument } = await import("../workspace/documents/read-document.ts");
    const content = await readDocument(path, kind, signal).catch((error) => {
      signal.throwIfAborted();
      throw refusal(workspace, path, messageOf(error));
    });
    return { ...item, content };
  }
  if (loaded.type !== "text") throw refusal(workspace, path, FAULTS[loaded.type]);
  return { ...item, content: (await askHost("host/readUnsaved", { path }))?.text ?? loaded.text };
}

/** The text of one among many files, or nothing if it is large, not text, or not for the model. */
export async function smallText(
  path: string,
  maxBytes: number,
  { workspace, signal }: Pick<ContextScope, "workspace" | "signal">,
): Promise<string | undefined> {
  try {
    await checkAttachable(path, workspace);
    const loaded = isWithheld(path, workspace) ? undefined : await loadText(path, signal, maxBytes);
    return loaded?.type === "text" ? loaded.text : undefined;
  } catch {
    signal.throwIfAborted();
    return undefined;
  }
}

export function linesOf(text: string, startLine: number, endLine: number): string {
  return text
    .split(text.includes("\n") ? "\n" : "\r", endLine)
    .slice(startLine - 1)
    .join("\n");
}
