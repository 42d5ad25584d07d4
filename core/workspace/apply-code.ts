import type { Result } from "../../protocol/methods.ts";
import { UserError } from "../errors.ts";
import { findPlaceholder } from "./edit/placeholder.ts";
import type { Editor } from "./editor.ts";
import { placeCode } from "./place-code.ts";
import { TaskFiles } from "./task-files.ts";
import { displayPath, isWithin, resolvePath, type Workspace } from "./workspace.ts";

type Offered = Result<"code/propose">;

interface Scope {
  workspace: Workspace;
  editor: Editor;
  signal: AbortSignal;
}

/** The change that a code block stands for, in the file that it names or else in the one that the user is in. */
export async function proposeCode(scope: Scope, code: string, named: string | undefined): Promise<Offered> {
  const { workspace, editor, signal } = scope;
  const path = named ? resolvePath(workspace, named) : (await editor.openFiles(signal)).active;
  if (!path) throw new UserError("usage", "This code names no file. Open the file that it is for.");
  refuseOutside(workspace, path);

  const files = new TaskFiles(workspace, editor);
  const [file, selection] = await Promise.all([files.load(path, signal), editor.selection?.(signal)]);
  const before = file.type === "text" ? file.text : "";
  const content = placeCode(before, code, selection?.path === path ? selection : undefined);

  const gap = findPlaceholder(content, before);
  if (gap !== undefined) {
    const message = `This code leaves something out at ${JSON.stringify(gap)}. Ask Axle to make the edit.`;
    throw new UserError("usage", message);
  }
  const change = await files.propose(path, { type: "write", content }, signal);
  if (change.after === change.before) {
    throw new UserError("usage", `${displayPath(workspace, path)} already holds this code.`);
  }
  return { path, before: change.before ?? null, after: change.after };
}

export async function applyCode({ workspace, editor, signal }: Scope, offered: Offered): Promise<void> {
  const path = resolvePath(workspace, offered.path);
  refuseOutside(workspace, path);

  const files = new TaskFiles(workspace, editor);
  const change = await files.propose(path, { type: "write", content: offered.after }, signal);
  if ((change.before ?? null) !== offered.before) {
    const name = displayPath(workspace, path);
    throw new UserError("conflict", `${name} has changed since this was offered. Choose Apply again.`);
  }
  await files.apply(change, signal);
}

function refuseOutside(workspace: Workspace, path: string): void {
  if (workspace.roots.some((root) => isWithin(root, path))) return;
  throw new UserError("usage", `${path} is outside the workspace. Copy the code there yourself.`);
}
