import { ChevronRight } from "lucide-react";
import type { TaskView } from "../../../protocol/events.ts";
import type { ToolItem } from "../../../protocol/items.ts";
import { ItemRow } from "../chat/item-row.tsx";
import { useUnfolded } from "../chat/unfolded.ts";
import { Icon } from "../components/icon.tsx";
import { counted } from "../text/counts.ts";
import "./subagents.css";

interface StepsProps {
  view: TaskView;
  parentId: number;
  steps: ToolItem[] | undefined;
}

/** What a subagent did, under its row. Folded, it shows only what a running one is doing. */
export function Steps({ view, parentId, steps }: StepsProps) {
  // The subagent's own row has the id itself.
  const [isUnfolded, toggle] = useUnfolded(-parentId, false);
  if (!steps?.length) return null;

  const isRunning = view.open.includes(parentId);
  const isCurrent = (step: ToolItem) => isRunning && (view.open.includes(step.id) || step === steps.at(-1));
  return (
    <div className="subagent-steps">
      <button type="button" className="fold-toggle row small" aria-expanded={isUnfolded} onClick={toggle}>
        {counted(steps.length, "step")}
        <Icon of={ChevronRight} className="fold-chevron" />
      </button>
      {(isUnfolded ? steps : steps.filter(isCurrent)).map((step) => (
        <ItemRow
          key={step.id}
          taskId={view.task.id}
          item={step}
          isOpen={view.open.includes(step.id)}
          isWaiting={view.approvals.some(({ itemId }) => itemId === step.id)}
        />
      ))}
    </div>
  );
}
