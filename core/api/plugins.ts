import type { pluginMethods } from "../../protocol/methods/plugins.ts";
import type { Handlers } from "./handler.ts";

const library = () => import("../plugins/library.ts");

export const pluginHandlers: Handlers<typeof pluginMethods> = {
  "plugin/list": async (_, { core, session }) => ({
    plugins: await (await library()).listPlugins(core, session.workspace),
  }),

  "plugin/install": async ({ source }, { core, session, signal }) =>
    (await library()).addPlugin(core, session.workspace, source, signal),

  async "plugin/remove"({ name }, { core }) {
    await (await library()).removePlugin(core, name);
    return {};
  },

  async "task/equip"(given, call) {
    const { equip } = await import("../plugins/equip.ts");
    const task = call.core.tasks.open(given.taskId);
    await task.between(() => equip(task, given, call), true);
    return {};
  },
};
