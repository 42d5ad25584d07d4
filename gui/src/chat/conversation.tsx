import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowDown } from "lucide-react";
import { useCallback, useEffect, useMemo, useRef, useState } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { groupSteps } from "../subagents/group-steps.ts";
import { Steps } from "../subagents/steps.tsx";
import { ItemRow } from "./item-row.tsx";
import { TurnStatus } from "./turn-status.tsx";
import { Unfolded } from "./unfolded.ts";
import { useStickToEnd } from "./use-stick-to-end.ts";

const ESTIMATED_ROW_PX = 56;
/** The page before is fetched when the first row in the document is this close to the first one loaded. */
const LOAD_AHEAD_ROWS = 15;

/** The items of a task. Only those near the window are in the document. */
export function Conversation({ view }: { view: TaskView }) {
  const app = useApp();
  const { hasOlder, task } = view;
  const { items, steps } = useMemo(() => groupSteps(view.items), [view.items]);
  const scroller = useRef<HTMLElement>(null);
  const [unfolded] = useState(() => new Map<number, boolean>());
  const { isAtEnd, goToEnd } = useStickToEnd(scroller);

  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((at: number) => items[at]?.id ?? at, [items]),
    estimateSize: () => ESTIMATED_ROW_PX,
    initialOffset: () => items.length * ESTIMATED_ROW_PX,
    // Keeps what is being read in place when older items arrive above it. Following the end is the hook's job.
    anchorTo: "end",
    scrollEndThreshold: -1,
    overscan: 6,
    paddingStart: 6,
    useFlushSync: false,
  });
  const rows = virtualizer.getVirtualItems();

  const isNearStart = (rows[0]?.index ?? Number.POSITIVE_INFINITY) < LOAD_AHEAD_ROWS;
  const loadBefore = hasOlder && isNearStart ? items[0]?.id : undefined;
  useEffect(() => {
    if (loadBefore !== undefined) void app.attempt(app.loadOlder);
  }, [app, loadBefore]);

  const isSending = useAppState((state) => state.sending);
  useEffect(() => {
    if (isSending) goToEnd();
  }, [isSending, goToEnd]);

  return (
    <div className="conversation">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it. */}
      <section ref={scroller} className="conversation-scroller" aria-label="Conversation" tabIndex={0}>
        <div className="column">
          <div className="conversation-rows" style={{ height: virtualizer.getTotalSize() }}>
            <Unfolded value={unfolded}>
              {rows.map(({ index, key, start }) => {
                const item = items[index];
                return (
                  <div key={key} ref={virtualizer.measureElement} data-index={index} style={{ top: start }}>
                    {item && (
                      <ItemRow
                        taskId={task.id}
                        item={item}
                        isOpen={view.open.includes(item.id)}
                        isWaiting={[...view.approvals, ...view.questions].some(
                          ({ itemId }) => itemId === item.id,
                        )}
                      />
                    )}
                    {item && steps.has(item.id) && (
                      <Steps view={view} parentId={item.id} steps={steps.get(item.id)} />
                    )}
                  </div>
                );
              })}
            </Unfolded>
          </div>
          <TurnStatus view={view} />
        </div>
      </section>
      {!isAtEnd && (
        <IconButton className="conversation-jump" icon={ArrowDown} label="Go to the end" onClick={goToEnd} />
      )}
    </div>
  );
}
