import { ChevronRight, FileDiff, SquareArrowOutUpRight } from "lucide-react";
import { useRef } from "react";
import type { ToolItem } from "../../../protocol/items.ts";
import { useApp } from "../app/hooks.ts";
import { IconButton } from "../components/button.tsx";
import { DiffStat, DiffView } from "../components/diff-view.tsx";
import { Icon, Spinner } from "../components/icon.tsx";
import { Scroller } from "../components/scroller.tsx";
import { revealHidden } from "../text/reveal-hidden.ts";
import { CommandActions } from "./command-actions.tsx";
import type { RowProps } from "./item-row.tsx";
import { ToolImages } from "./tool-images.tsx";
import { lookOf } from "./tool-looks.ts";
import { useUnfolded } from "./unfolded.ts";
import { useStickToEnd } from "./use-stick-to-end.ts";

const DIFF_LINES_AT_FIRST = 24;

function outcomeOf(
  { status, exitCode }: ToolItem,
  isWaiting: boolean,
): { text: string; tone: string } | undefined {
  if (isWaiting) return { text: "waiting", tone: "warning" };
  if (status === "denied") return { text: "denied", tone: "warning" };
  if (status === "cancelled") return { text: "stopped", tone: "muted" };
  if (exitCode) return { text: `exit ${exitCode}`, tone: "danger" };
  return status === "failed" ? { text: "failed", tone: "danger" } : undefined;
}

/** One quiet line. It opens by itself only for what matters: a change, an answer, a command's live output. */
export function ToolRow({ taskId, item, isWaiting }: RowProps<"tool">) {
  const { host } = useApp();
  const { icon, verb } = lookOf(item.name);
  const { diff, path, commandId } = item;
  const isRunning = item.status === "running" && !isWaiting;
  const isQuestion = item.name === "ask_followup_question";
  const isNotable = isRunning
    ? item.text !== ""
    : item.status === "done" && (diff !== undefined || isQuestion);
  const [isUnfolded, toggle] = useUnfolded(item.id, isNotable);
  const outcome = outcomeOf(item, isWaiting);
  const isFile = path !== undefined && (diff !== undefined || item.name === "read_file");

  return (
    <>
      <div className="tool-line row">
        <button type="button" className="fold-toggle row" aria-expanded={isUnfolded} onClick={toggle}>
          {isRunning ? <Spinner /> : <Icon of={icon} />}
          <span className="fold-verb truncate">{verb}</span>{" "}
          <span className={isQuestion ? "truncate" : "tool-subject truncate"} title={item.subject}>
            {revealHidden(item.subject)}
          </span>{" "}
          {diff && !outcome && <DiffStat added={diff.added} removed={diff.removed} />}
          {outcome && <span className={`tool-outcome small ${outcome.tone}`}>{outcome.text}</span>}
          <Icon of={ChevronRight} className="fold-chevron" />
        </button>
        {host.isEditor && diff && item.status === "done" && (
          <IconButton
            icon={FileDiff}
            label="Open the diff"
            onClick={() => host.post({ type: "showDiff", taskId, itemId: item.id })}
          />
        )}
        {host.isEditor && isFile && (
          <IconButton
            icon={SquareArrowOutUpRight}
            label="Open the file"
            onClick={() => host.post({ type: "openFile", path })}
          />
        )}
      </div>
      {isUnfolded && <Details item={item} />}
      {item.images?.length ? <ToolImages images={item.images} /> : null}
      {isRunning && commandId !== undefined && (
        <CommandActions taskId={taskId} commandId={commandId} title={item.subject} />
      )}
    </>
  );
}

function Details({ item }: { item: ToolItem }) {
  const { diff, input, text, status } = item;
  const given = input.command ?? input.question;
  const request =
    typeof given === "string" ? revealHidden(given) : JSON.stringify(input, null, 1).replace(/\n\s*/g, " ");

  return (
    <div className="tool-details card">
      {diff ? (
        <DiffView diff={diff} firstLines={DIFF_LINES_AT_FIRST} />
      ) : (
        <Scroller label="Input" className="tool-input muted">
          <pre>{request}</pre>
        </Scroller>
      )}
      {text !== "" && status === "running" && <LiveOutput text={text} />}
      {text !== "" && status !== "running" && !(diff && status === "done") && (
        <Scroller label="Output" className="tool-output">
          <pre>{text}</pre>
        </Scroller>
      )}
    </div>
  );
}

function LiveOutput({ text }: { text: string }) {
  const ref = useRef<HTMLDivElement>(null);
  useStickToEnd(ref);
  return (
    <Scroller ref={ref} label="Output" className="tool-output">
      <pre>{text}</pre>
    </Scroller>
  );
}
