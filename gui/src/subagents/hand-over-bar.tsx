import { ArrowRight, Play } from "lucide-react";
import { useEffect, useRef } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp } from "../app/hooks.ts";
import { draftOf, isEmpty } from "../app/state.ts";
import { Button } from "../components/button.tsx";
import { Scroller } from "../components/scroller.tsx";
import { continueTurn } from "../composer/send.ts";
import "./subagents.css";

/** Follows a hand-over, unless the user is typing. In the fresh task, shows the summary and offers to start. */
export function HandOverBar({ view }: { view: TaskView }) {
  const app = useApp();
  const { id: taskId, status } = view.task;
  const next = status === "done" ? view.turn?.handedTo : undefined;
  const watched = useRef<string>(undefined);

  useEffect(() => {
    // Not `openTask`, which would take the focus from wherever the user is typing.
    const follows = next && watched.current === taskId && isEmpty(draftOf(app.state.get()));
    if (follows) app.update({ taskId: next, view: undefined });
    watched.current = status === "running" ? taskId : undefined;
  }, [app, next, status, taskId]);

  if (next) {
    return (
      <div>
        <Button icon={ArrowRight} onClick={() => app.openTask(next)}>
          Go to the new task
        </Button>
      </div>
    );
  }
  const [summary] = view.queue;
  if (status !== "new" || !summary) return null;
  return (
    <section className="hand-over card stack" aria-label="Hand-over">
      <strong>The work was handed over to this fresh task</strong>
      <Scroller label="Summary">
        <p dir="auto">{summary.text}</p>
      </Scroller>
      <div>
        <Button variant="primary" icon={Play} onClick={() => continueTurn(app, taskId)}>
          Start
        </Button>
      </div>
    </section>
  );
}
