import type { TaskView } from "../../../protocol/events.ts";
import { lookOf } from "./tool-looks.ts";

const MAX_SPOKEN = 2000;

function newsOf({ approvals: [approval], questions: [question], task, turn, items }: TaskView): string {
  if (approval) return `Approval needed: ${lookOf(approval.tool).verb} ${approval.subject}`;
  if (question) return `Axle asks: ${question.question}`;
  if (task.status === "running") return "Axle is working.";
  if (task.status === "done") return `Axle has finished. ${items.at(-1)?.text ?? ""}`;
  return task.status === "new" ? "" : `Axle has stopped. ${turn?.error ?? ""}`;
}

/** Tells a screen reader what changed. The conversation itself is silent, or each token would be spoken. */
export function Announcer({ view }: { view: TaskView }) {
  return (
    <div className="screen-reader-only" role="status">
      {newsOf(view).slice(0, MAX_SPOKEN)}
    </div>
  );
}
