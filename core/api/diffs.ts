import type { diffMethods } from "../../protocol/methods/diffs.ts";
import { UserError } from "../errors.ts";
import { TaskFiles } from "../workspace/task-files.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import type { Handlers } from "./handler.ts";
import { hostEditor } from "./host-editor.ts";

export const diffHandlers: Handlers<typeof diffMethods> = {
  async "diff/read"({ taskId, itemId }, { core, signal }) {
    const view = core.tasks.read(taskId, 1, itemId + 1);
    const approval = view.approvals.find((open) => open.itemId === itemId);
    const item = view.items.find(({ id }) => id === itemId);
    const call = item?.type === "tool" ? item : undefined;
    const diff = approval?.diff ?? call?.diff;
    if (!diff) throw new UserError("usage", `Item ${itemId} of this task has no change to a file.`);

    const workspace = workspaceOf(view.task.workspaceRoots);
    const file = await new TaskFiles(workspace, hostEditor(core.sessions, workspace)).load(diff.path, signal);
    const proposed = call?.status !== "done";
    const { textsOfDiff } = await import("../workspace/diff-texts.ts");
    return { ...textsOfDiff(diff, file.type === "text" ? file.text : undefined, proposed), proposed };
  },

  async "code/propose"({ code, path }, { core, session, signal }) {
    const { proposeCode } = await import("../inline-edit/apply-code.ts");
    const { workspace } = session;
    const scope = { home: core.options.home, workspace, config: await core.config(workspace) };
    return proposeCode({ ...scope, editor: hostEditor(core.sessions, workspace), signal }, code, path);
  },

  async "code/apply"(change, { core, session, signal }) {
    const { applyCode } = await import("../inline-edit/apply-code.ts");
    const { workspace } = session;
    await applyCode({ workspace, editor: hostEditor(core.sessions, workspace), signal }, change);
    return {};
  },
};
