import type { RestoredFile } from "../../protocol/methods/checkpoints.ts";
import type { Task } from "../agent/task.ts";
import { listed } from "./listed.ts";

/** Tells the user, in the conversation, and the model, at its next step. `differing` is given for a rewind. */
export function reportRestore(task: Task, label: string, files: RestoredFile[], differing?: string[]): void {
  const { workspace } = task;
  const isDone = ({ action }: RestoredFile) => ["create", "modify", "delete"].includes(action);
  const done = files.filter(isDone).map(({ path }) => path);
  const left = files.filter((file) => !isDone(file)).map(({ path }) => path);

  const summary = done.length > 0 ? `${label}: ${listed(workspace, done)}.` : `${label}.`;
  if (left.length === 0) task.log.notice("info", summary);
  else task.log.notice("warning", `${summary} Left as they were: ${listed(workspace, left)}.`);

  const changed = differing ?? done;
  if (changed.length === 0) return;
  const paths =
    listed(
      workspace,
      changed.filter((path) => !workspace.screen?.hides(path)),
    ) || "some files";
  task.tell(
    differing
      ? `The user rewound this conversation. These files may differ from how they were at this point: ${paths}`
      : `The user took back changes to files. ${label}: ${paths}. Read them again before editing, and leave this as it is unless asked.`,
  );
}
