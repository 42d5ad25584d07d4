import type { ToolItem } from "../../protocol/items.ts";
import type { TaskLog } from "../agent/task-log.ts";
import { defaultShell } from "../shell/shell.ts";
import type { Access } from "../tools/tool.ts";
import type { AroundWrite } from "../workspace/task-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Recorder, StepContext } from "./recorder.ts";

export interface StepCheckpoints {
  aroundWrite(item: ToolItem): AroundWrite;
  aroundRun<Result>(
    item: ToolItem,
    access: Access,
    signal: AbortSignal,
    run: () => Promise<Result>,
  ): Promise<Result>;
}

/** Checkpoints for the tool calls of a task. Nothing is loaded or opened until a call could change a file. */
export function stepCheckpoints(
  recorder: () => Promise<Recorder>,
  log: TaskLog,
  workspace: Workspace,
): StepCheckpoints {
  const contextOf = ({ id, name, subject }: ToolItem): StepContext => ({
    taskId: log.taskId,
    turnId: log.view.turn?.turnId ?? "",
    seq: id,
    label: subject || name,
    workspace,
    warn: (text) => log.notice("warning", text),
  });

  return {
    aroundWrite: (item) => async (edit, write) => (await recorder()).aroundEdit(contextOf(item), edit, write),

    async aroundRun(item, access, signal, run) {
      if (!(await mayChangeFiles(access))) return run();
      const text = access.kind === "command" ? access.command : "";
      return (await recorder()).aroundCommand(contextOf(item), text, signal, run);
    },
  };
}

/** When in doubt, it may. */
async function mayChangeFiles(access: Access): Promise<boolean> {
  if (["none", "ask", "read"].includes(access.kind)) return false;
  if (access.kind !== "command") return !("readOnly" in access && access.readOnly);

  const { analyseCommand } = await import("../permissions/shell/analyse.ts");
  const analysis = await analyseCommand(access.command, defaultShell().dialect);
  return !(analysis.understood && analysis.readOnly);
}
