import type { CallDetails, Turn } from "../agent/extension.ts";
import type { CallResult } from "../agent/run-call.ts";
import type { Core } from "../core.ts";
import { resolvePath } from "../workspace/workspace.ts";

/**
 * Runs the hooks that follow a call. If they format the file that it edited, undo takes that back with the edit,
 * and does not see a conflict. Other files are left out: a hook's log must outlast an undo.
 */
export async function followingEdit<Result>(
  core: Core,
  { task: { log, workspace }, warn }: Turn,
  [{ access }, { status }]: [CallDetails, CallResult],
  run: () => Promise<Result>,
): Promise<Result> {
  if (access.kind !== "edit" || status !== "done") return run();
  const context = {
    taskId: log.taskId,
    turnId: log.view.turn?.turnId ?? "",
    seq: log.view.seq,
    label: "",
    workspace,
    warn: (text: string) => warn([text]),
  };
  return (await core.recorder()).amendEdit(context, resolvePath(workspace, access.path), run);
}
