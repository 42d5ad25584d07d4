import { displayPath, type Workspace, workspaceOf } from "../../core/workspace/workspace.ts";
import type { RestoredFile } from "../../protocol/methods/checkpoints.ts";
import { withClient } from "../start-core.ts";
import { exitCodes } from "../terminal/exit.ts";
import { oneLine, print, printJson, report } from "../terminal/print.ts";
import { defineCommand } from "./command.ts";
import { latestTask } from "./latest-task.ts";

const DONE: Record<RestoredFile["action"], string> = {
  create: "brought back",
  modify: "restored",
  delete: "deleted",
  conflict: "conflict",
  lost: "left",
  failed: "failed",
};

export const command = defineCommand({
  flags: {
    redo: { help: "Take back the last undo or restore." },
    "dry-run": { short: "n", help: "List what would change, and change nothing." },
    conflicts: {
      value: "HOW",
      choices: ["keep", "overwrite"],
      help: "Where you changed the same lines: keep your file and go on, or overwrite it.",
    },
    task: { value: "ID", help: "In this task, not in the last one of this folder." },
    json: { help: "Print the result as JSON." },
  },
  details:
    "Only the agent's changes go; yours stay. Run it again to go back one more turn. In a subfolder, it finds the tasks of the folders above.",

  run: ({ redo, "dry-run": preview, conflicts, task, json }) =>
    withClient("axle undo", {}, async (client, core) => {
      const action = redo ? "redo" : "undo";
      const taskId = task ?? (await latestTask(core, process.cwd(), action));
      if (!taskId) {
        report(`There is nothing to ${action} in ${process.cwd()}.`);
        return exitCodes.failed;
      }

      const { title, workspaceRoots } = (await client.request("task/read", { taskId, limit: 1 })).task;
      const result = await client.request(`checkpoint/${action}`, { taskId, preview, onConflict: conflicts });
      const { files } = result;
      if (json) printJson({ taskId, ...result });
      else {
        const workspace = workspaceOf(workspaceRoots);
        const where = workspace.root === process.cwd() ? "" : ` of ${workspace.root}`;
        report(
          `${preview ? `Would ${action}` : redo ? "Redid" : "Undid"}, in "${oneLine(title, 60)}"${where}:`,
        );
        print(
          files.length > 0
            ? files.map((file) => row(workspace, file)).join("\n")
            : "  No file needed changing.",
        );
      }

      const inConflict = conflicts !== "keep" && files.some((file) => file.action === "conflict");
      if (inConflict)
        report(
          'Files in conflict stay as they are. Run this again with "--conflicts keep" or "--conflicts overwrite".',
          "yellow",
        );
      else if (!preview && !redo && !json) report('"axle undo --redo" takes this back.');
      const isShort = inConflict || files.some((file) => file.action === "lost" || file.action === "failed");
      return isShort ? exitCodes.failed : exitCodes.done;
    }),
});

function row(workspace: Workspace, { path, action, reason, diff }: RestoredFile): string {
  const name = oneLine(displayPath(workspace, path), 500);
  const patch = diff
    ? `\n    Overwriting it would do this:\n${diff.patch.trimEnd().replace(/^/gm, "    ")}`
    : "";
  return `  ${DONE[action].padEnd(12)}  ${name}${reason ? `  ${reason}` : ""}${patch}`;
}
