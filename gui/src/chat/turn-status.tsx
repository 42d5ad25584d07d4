import { Play, RotateCw, Settings } from "lucide-react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";
import { continueTurn } from "../composer/send.ts";

/** The line after the last item: that the agent is at work, or how to go on after it stopped short. */
export function TurnStatus({ view }: { view: TaskView }) {
  const app = useApp();
  const { id: taskId, status } = view.task;
  const isFailed = status === "failed";
  // The error is an item too, unless it was the store that failed.
  const untold = view.items.at(-1)?.text === view.turn?.error ? undefined : view.turn?.error;
  // A tool or a thought that is open has a spinner of its own. A message stays open while a long call is written.
  const isQuiet = view.open.every((open) => view.items.findLast(({ id }) => id === open)?.type === "message");

  return (
    <div className="turn-status row wrap">
      {status === "running" && isQuiet && (
        <span className="row muted">
          <Spinner /> Working
        </span>
      )}
      {isFailed && untold && <Notice level="error">{untold}</Notice>}
      {status === "cancelled" && <span className="muted">Stopped.</span>}
      {(isFailed || status === "cancelled" || status === "limit") && (
        <Button icon={isFailed ? RotateCw : Play} onClick={() => continueTurn(app, taskId)}>
          {isFailed ? "Retry" : "Continue"}
        </Button>
      )}
      {isFailed && (
        <Button variant="quiet" icon={Settings} onClick={() => app.show("settings")}>
          Check the model
        </Button>
      )}
    </div>
  );
}
