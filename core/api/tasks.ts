import type { taskMethods } from "../../protocol/methods/tasks.ts";
import { openModel } from "../models/open-model.ts";
import type { Handlers } from "./handler.ts";

export const taskHandlers: Handlers<typeof taskMethods> = {
  async "task/create"({ mode = "act", model, id }, { core, session, signal }) {
    // A wrong name is refused now, before it is stored with a task.
    if (model !== undefined) await openModel(await core.config(session.workspace), model, signal);

    const task = core.tasks.create({ workspaceRoots: [...session.workspace.roots], mode, model }, id);
    session.subscribe(task, 0);
    core.listChanged(task.id);
    return { taskId: task.id };
  },

  "task/list"({ workspaceOnly, ...filter }, { core, session }) {
    core.presence.listen((change) => core.broadcast("task/listChanged", change));
    return core.tasks.list({ ...filter, root: workspaceOnly ? session.workspace.root : undefined });
  },

  "task/read": ({ taskId, limit, before }, { core }) => core.tasks.read(taskId, limit, before),

  "task/subscribe"({ taskId, afterSeq }, { core, session }) {
    session.subscribe(core.tasks.open(taskId), afterSeq);
    return {};
  },

  async "task/unsubscribe"({ taskId }, { session }) {
    await session.unsubscribe(taskId);
    return {};
  },

  async "task/update"({ taskId, ...changes }, { core, signal }) {
    if (changes.model !== undefined)
      await openModel(await core.config(core.tasks.open(taskId).workspace), changes.model, signal);

    core.tasks.open(taskId).log.emit({ type: "task.updated", ...changes });
    core.listChanged(taskId);
    return {};
  },

  async "task/delete"({ taskId }, { core }) {
    await core.tasks.delete(core.tasks.open(taskId));
    core.listChanged(taskId, true);
    if (core.hasCheckpoints) (await core.recorder()).forget(taskId);
    return {};
  },

  async "task/export"({ taskId }, { core, signal }) {
    const { exportMarkdown } = await import("../agent/export-markdown.ts");
    return {
      markdown: await exportMarkdown((limit, before) => core.tasks.read(taskId, limit, before), signal),
    };
  },
};
