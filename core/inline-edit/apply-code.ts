import type { Params, Result } from "../../protocol/methods.ts";
import { UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import type { Editor } from "../workspace/editor.ts";
import { TaskFiles } from "../workspace/task-files.ts";
import { displayPath, isWithin, resolvePath, type Workspace } from "../workspace/workspace.ts";
import { EditSession } from "./edit-session.ts";
import { planMerge, refuseLarge } from "./plan.ts";
import { type EditScope, writerFor } from "./scope.ts";

interface Scope {
  workspace: Workspace;
  editor: Editor;
  signal: AbortSignal;
}

/** The change that a code block stands for, in the file that it names or else in the one that the user is in. */
export async function proposeCode(
  scope: Scope & EditScope,
  code: string,
  named: string | undefined,
): Promise<Result<"code/propose">> {
  const { workspace, editor, signal } = scope;
  const path = named ? resolvePath(workspace, named) : (await editor.openFiles(signal)).active;
  if (!path) throw new UserError("usage", "This code names no file. Open the file that it is for.");
  refuseOutside(workspace, path);
  const open = writerFor(scope, path);

  const files = new TaskFiles(workspace, editor);
  const [file, selection] = await Promise.all([files.load(path, signal), editor.selection?.(signal)]);
  const before = file.type === "text" ? file.text : "";
  const name = displayPath(workspace, path);
  refuseLarge(name, before);

  const { span, author } = planMerge(open, name, before, code, selection?.path === path ? selection : {});
  const session = new EditSession(name, before, span, () => {});
  signal.addEventListener("abort", () => session.stop());
  await session.write(author);
  signal.throwIfAborted();
  const { state, message } = session.view(before);
  if (state === "ended") throw new UserError("model", message ?? "The model changed nothing.");

  const passage = session.passage();
  const content = [...passage.before, ...passage.lines, ...passage.after].join("\n");
  const change = await files.propose(path, { type: "write", content }, signal);
  if ((change.before ?? "") !== before) {
    throw new UserError("conflict", `${name} changed in the meantime. Choose Apply again.`);
  }
  return { path, before: change.before ?? null, after: change.after, diff: change.diff, warning: message };
}

export async function applyCode(
  { workspace, editor, signal }: Scope,
  offered: Params<"code/apply">,
): Promise<void> {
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

/** The model names the file, and the user sees only that name, so it is judged by where its links lead. */
function refuseOutside(workspace: Workspace, path: string): void {
  if (workspace.roots.some((root) => isWithin(realPath(root), realPath(path)))) return;
  throw new UserError("usage", `${realPath(path)} is outside the workspace. Copy the code there yourself.`);
}
