import { Play, RotateCw } from "lucide-react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Spinner } from "../components/icon.tsx";
import { Notice } from "../components/notice.tsx";

/** The line after the last item: that the agent is at work, or how to go on after it stopped short. */
export function TurnStatus({ view }: { view: TaskView }) {
  const app = useApp();
  const { id: taskId, status } = view.task;
  const isFailed = status === "failed";
  // The error is an item too, unless it was the store that failed.
  const untold = view.items.at(-1)?.text === view.turn?.error ? undefined : view.turn?.error;

  function goOn(): void {
    const { permissions } = app.state.get();
    void app.attempt((client) => client.request("turn/continue", { taskId, permissions }));
    app.focusComposer();
  }

  return (
    <div className="turn-status row wrap">
      {status === "running" && view.open.length === 0 && (
        <span className="row muted">
          <Spinner /> Working
        </span>
      )}
      {isFailed && untold && <Notice level="error">{untold}</Notice>}
      {status === "cancelled" && <span className="muted">Stopped.</span>}
      {(isFailed || status === "cancelled" || status === "limit") && (
        <Button icon={isFailed ? RotateCw : Play} onClick={goOn}>
          {isFailed ? "Retry" : "Continue"}
        </Button>
      )}
    </div>
  );
}
