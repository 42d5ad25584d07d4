import type { ToolItem } from "../../protocol/items.ts";
import type { TaskLog } from "../agent/task-log.ts";
import { defaultShell } from "../shell/shell.ts";
import type { Access, ToolOutput } from "../tools/tool.ts";
import type { AroundWrite } from "../workspace/task-files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Recorder, StepContext } from "./recorder.ts";

export interface StepCheckpoints {
  aroundWrite(item: ToolItem): AroundWrite;
  /** Uses the time that an approval takes. Gives a function that calls the work off. */
  prepare(item: ToolItem, access: Access, signal: AbortSignal): () => void;
  aroundRun(
    item: ToolItem,
    access: Access,
    signal: AbortSignal,
    run: () => Promise<ToolOutput>,
  ): Promise<ToolOutput>;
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

    prepare(item, access, signal) {
      const denied = new AbortController();
      const work = async (): Promise<void> => {
        if (access.kind === "edit" || !(await mayChangeFiles(access)) || denied.signal.aborted) return;
        await (await recorder()).prepare(
          contextOf(item),
          textOf(access),
          AbortSignal.any([signal, denied.signal]),
        );
      };
      // What goes wrong here goes wrong again in the checkpoint itself, and is reported there.
      work().catch(() => {});
      return () => denied.abort();
    },

    async aroundRun(item, access, signal, run) {
      if (!(await mayChangeFiles(access))) return run();
      const output = await (await recorder()).aroundCommand(contextOf(item), textOf(access), signal, run);
      // From here on, its changes cannot be told from the user's.
      if (access.kind === "command" && output.exitCode === undefined && !output.failed)
        log.notice(
          "info",
          "This command runs on in the background. Undo will not cover what it changes from now on.",
        );
      return output;
    },
  };
}

function textOf(access: Access): string {
  return access.kind === "command" ? access.command : "";
}

/** When in doubt, it may. */
async function mayChangeFiles(access: Access): Promise<boolean> {
  if (access.kind === "external") return !access.readOnly;
  if (access.kind !== "command") return access.kind === "edit";

  const { analyseCommand } = await import("../permissions/shell/analyse.ts");
  const analysis = await analyseCommand(access.command, defaultShell().dialect);
  return !(analysis.understood && analysis.readOnly);
}
