import type { checkpointMethods } from "../../protocol/methods/checkpoints.ts";
import type { Proposal } from "../agent/prompts.ts";
import type { TaskCheckpoints } from "../checkpoints/task-checkpoints.ts";
import { UserError } from "../errors.ts";
import type { Call, Handlers } from "./handler.ts";

type Use<Value> = (checkpoints: TaskCheckpoints) => Value | Promise<Value>;

/** `idle` work needs the turn to be over, and keeps the next one from starting. */
function withCheckpoints<Value>(
  taskId: string,
  { core, signal }: Call,
  use: Use<Value>,
  idle = false,
): Promise<Value> {
  const task = core.tasks.open(taskId);
  return task.between(async () => {
    const { TaskCheckpoints } = await import("../checkpoints/task-checkpoints.ts");
    using checkpoints = await TaskCheckpoints.open((await core.recorder()).store, task, signal);
    return await use(checkpoints);
  }, idle);
}

function proposalOf(
  { taskId, approvalId }: { taskId: string; approvalId: string },
  { core }: Call,
): Proposal {
  const proposal = core.tasks.open(taskId).prompts.proposal(approvalId);
  if (!proposal) throw new UserError("notFound", "That approval has been answered, or is not about a file.");
  return proposal;
}

export const checkpointHandlers: Handlers<typeof checkpointMethods> = {
  "checkpoint/list": ({ taskId }, call) =>
    call.core.hasCheckpoints
      ? withCheckpoints(taskId, call, (checkpoints) => checkpoints.list())
      : { checkpoints: [], changedFiles: 0, canUndo: false, canRedo: false },

  "checkpoint/restore": ({ taskId, checkpoint, what, ...options }, call) =>
    withCheckpoints(taskId, call, (checkpoints) => checkpoints.restore(checkpoint, what, options), true),

  "checkpoint/undo": ({ taskId, ...options }, call) =>
    withCheckpoints(taskId, call, (checkpoints) => checkpoints.undo(options), true),

  "checkpoint/redo": ({ taskId, ...options }, call) =>
    withCheckpoints(taskId, call, (checkpoints) => checkpoints.redo(options), true),

  async "checkpoint/latest"(_, { core, session }) {
    if (!core.hasCheckpoints) return {};
    const { latestIn } = await import("../checkpoints/latest.ts");
    return latestIn((await core.recorder()).store, session.workspace.root);
  },

  "review/read": ({ taskId, ...range }, call) =>
    withCheckpoints(taskId, call, (checkpoints) => checkpoints.review(range)),

  "review/file": async ({ taskId, path, ...range }, call) => ({
    path,
    ...(await withCheckpoints(taskId, call, (checkpoints) => checkpoints.texts(path, range))),
  }),

  async "review/keep"({ taskId, path, hunk }, call) {
    if (hunk !== undefined && path === undefined) throw new UserError("usage", 'A "hunk" needs its "path".');
    await withCheckpoints(taskId, call, (checkpoints) => checkpoints.keep(path, hunk));
    return {};
  },

  "review/revert": ({ taskId, path, hunk, onConflict }, call) =>
    withCheckpoints(taskId, call, (checkpoints) => checkpoints.revert(path, hunk, onConflict)),

  "approval/read"(params, call) {
    const { change, text } = proposalOf(params, call);
    return { path: change.path, before: change.before ?? null, after: text ?? change.after };
  },

  "approval/revise"(params, call) {
    proposalOf(params, call).text = params.text;
    return {};
  },

  async "file/saved"({ path }, { core }) {
    if (core.hasCheckpoints) await (await core.recorder()).noteSave(path);
    return {};
  },
};
