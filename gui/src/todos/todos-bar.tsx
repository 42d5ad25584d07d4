import { ChevronRight, Circle, CircleCheck, CircleDot, ListChecks } from "lucide-react";
import { useState } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import { Icon } from "../components/icon.tsx";
import { Scroller } from "../components/scroller.tsx";
import "./todos.css";

const LOOKS = {
  pending: { icon: Circle, words: "To do" },
  in_progress: { icon: CircleDot, words: "In progress" },
  completed: { icon: CircleCheck, words: "Done" },
};

/** The agent's plan: the step that it is on, and on a click all of them. */
export function TodosBar({ view: { todos = [] } }: { view: TaskView }) {
  const [isUnfolded, setUnfolded] = useState(false);
  if (todos.length === 0) return null;

  const left = todos.filter(({ status }) => status !== "completed");
  const current = left.find(({ status }) => status === "in_progress") ?? left[0];
  return (
    <section className="todos small" aria-label="To-do list">
      <button
        type="button"
        className="fold-toggle row"
        aria-expanded={isUnfolded}
        onClick={() => setUnfolded(!isUnfolded)}
      >
        <Icon of={ListChecks} />
        <span className="fold-verb">
          {todos.length - left.length} of {todos.length} done
        </span>{" "}
        {!isUnfolded && <span className="todos-current truncate">{current?.text}</span>}
        <Icon of={ChevronRight} className="fold-chevron" />
      </button>
      {isUnfolded && (
        <Scroller label="Steps of the plan">
          <ol className="plain-list">
            {todos.map(({ text, status }, at) => (
              <li key={at} className={`row todo todo-${status}`}>
                <Icon of={LOOKS[status].icon} />
                <span className="screen-reader-only">{LOOKS[status].words}: </span>
                <span className="grow">{text}</span>
              </li>
            ))}
          </ol>
        </Scroller>
      )}
    </section>
  );
}
