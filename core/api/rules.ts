import type { ruleMethods } from "../../protocol/methods/rules.ts";
import { setSwitch } from "../config/switches.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import type { Handlers } from "./handler.ts";

export const ruleHandlers: Handlers<typeof ruleMethods> = {
  async "rule/list"({ taskId }, { core, session }) {
    const { describeRules } = await import("../rules/describe-rules.ts");
    if (taskId === undefined) return { rules: await describeRules(core, session.workspace, new Map()) };

    const task = core.tasks.open(taskId);
    const { standing } = task.history;
    core.tasks.release(taskId);
    return { rules: await describeRules(core, workspaceOf(task.workspace.roots), standing) };
  },

  "rule/switch"({ id, enabled }, { core }) {
    setSwitch(core.options.home, id, enabled);
    return {};
  },
};
