import { useState } from "react";
import { useAppState } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { exactCount, roughCount } from "../text/counts.ts";

const NEARLY_FULL = 80;

function formatCost(cost: number | null): string {
  if (cost === null) return "cost unknown";
  return cost > 0 && cost < 0.01 ? "<$0.01" : `$${cost.toFixed(2)}`;
}

/** Tokens, cost and how full the model's window is. */
export function UsageMeter() {
  const usage = useAppState((state) => state.view?.task.usage);
  const window = useAppState((state) => state.view?.window);
  const [isOpen, setOpen] = useState(false);
  if (!usage || usage.input + usage.output === 0) return <div className="usage" />;

  const percent = window?.size ? Math.min(100, Math.round((100 * window.used) / window.size)) : undefined;
  const exact = (count?: number): string => (count === undefined ? "unknown" : exactCount(count));
  const rows = {
    "Tokens in the context": exact(window?.used),
    "Size of the context": exact(window?.size),
    "Tokens sent": exact(usage.input),
    "Of those, read from the cache": exact(usage.cacheRead),
    "Of those, written to the cache": exact(usage.cacheWrite),
    "Tokens received": exact(usage.output),
    Cost: usage.cost === null ? "unknown" : `$${usage.cost.toFixed(4)}`,
  };

  return (
    <div className="usage row small">
      <Button variant="quiet" title="Usage of this task" onClick={() => setOpen(true)}>
        {percent !== undefined && (
          <svg
            className={percent >= NEARLY_FULL ? "usage-ring warning" : "usage-ring"}
            viewBox="0 0 16 16"
            aria-hidden="true"
          >
            <circle cx="8" cy="8" r="6" opacity="0.25" />
            <circle cx="8" cy="8" r="6" pathLength="100" strokeDasharray={`${percent} 100`} />
          </svg>
        )}
        <span className="truncate">
          {percent !== undefined && `${percent}% full · `}
          {roughCount(usage.input + usage.output)} tokens · {formatCost(usage.cost)}
        </span>
      </Button>
      {isOpen && (
        <Dialog title="Usage of this task" onClose={() => setOpen(false)}>
          <dl className="usage-table">
            {Object.entries(rows).map(([name, value]) => (
              <div key={name} className="row">
                <dt className="grow muted">{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        </Dialog>
      )}
    </div>
  );
}
