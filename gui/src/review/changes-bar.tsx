import { FileDiff, Redo2, Undo2 } from "lucide-react";
import { useState } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { counted } from "../text/counts.ts";
import { type Reversal, ReversalDialog } from "./restore-dialogs.tsx";
import { useTaskRequest } from "./use-task-request.ts";
import "./review.css";

/** The way to review, and back: always in sight once a task has changed a file. */
export function ChangesBar({ view }: { view: TaskView }) {
  const app = useApp();
  const taskId = view.task.id;
  const { data } = useTaskRequest("checkpoint/list", { taskId }, view);
  const [asked, setAsked] = useState<Reversal>();
  const isIdle = view.task.status !== "running";
  if (!data || data.checkpoints.length === 0) return null;

  return (
    <section className="changes-bar row small" aria-label="Changes">
      <Button variant="quiet" icon={FileDiff} onClick={() => app.show("review")}>
        <span className="truncate">
          {data.changedFiles > 0 ? `Review ${counted(data.changedFiles, "file")}` : "Checkpoints"}
        </span>
      </Button>
      <span className="grow" />
      {isIdle && data.canUndo && (
        <Button
          variant="quiet"
          icon={Undo2}
          title="Undo the last turn's changes"
          onClick={() => setAsked("undo")}
        >
          Undo
        </Button>
      )}
      {isIdle && data.canRedo && (
        <Button
          variant="quiet"
          icon={Redo2}
          title="Take back the last undo or restore"
          onClick={() => setAsked("redo")}
        >
          Redo
        </Button>
      )}
      {asked && <ReversalDialog taskId={taskId} action={asked} onClose={() => setAsked(undefined)} />}
    </section>
  );
}
