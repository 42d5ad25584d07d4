import { FileDiff } from "lucide-react";
import { type MouseEvent, useState } from "react";
import type { Approval, Decision } from "../../../protocol/events.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { DiffStat, DiffView } from "../components/diff-view.tsx";
import { Icon } from "../components/icon.tsx";
import { Scroller } from "../components/scroller.tsx";
import { ReviseChange } from "../review/revise-change.tsx";
import { revealHidden } from "../text/reveal-hidden.ts";
import { lookOf } from "./tool-looks.ts";

const CHANGE_VERBS = { create: "Create", modify: "Edit", delete: "Delete" };

interface ApprovalCardProps {
  taskId: string;
  approval: Approval;
  /** How many wait, with this one. */
  waiting: number;
}

export function ApprovalCard({ taskId, approval, waiting }: ApprovalCardProps) {
  const app = useApp();
  const { approvalId, itemId, diff, rules } = approval;
  const { icon, verb } = lookOf(approval.tool);
  const [reason, setReason] = useState("");
  const item = useAppState((state) => state.view?.items.findLast(({ id }) => id === itemId));
  const subject = revealHidden(approval.subject);
  // For a file or a command the subject says all. For any other tool the arguments matter.
  const input = item?.type === "tool" && !item.path && !item.input.command ? item.input : undefined;

  function answer(decision: Decision, event?: MouseEvent): void {
    // The second click of a double click would answer the next approval unseen.
    if (event && event.detail > 1) return;
    const why = (decision === "deny" && reason.trim()) || undefined;
    void app.attempt((client) =>
      client.request("approval/answer", { taskId, approvalId, decision, reason: why }),
    );
    app.focusComposer();
  }

  return (
    <section className="prompt" aria-label="Approval">
      <div className="prompt-title row">
        <Icon of={icon} />
        <h2 className="grow">{diff ? `${CHANGE_VERBS[diff.change]} ${subject}?` : `${verb} this?`}</h2>
        {waiting > 1 && <span className="small muted">1 of {waiting}</span>}
        {diff && <DiffStat added={diff.added} removed={diff.removed} />}
        {diff && <ReviseChange taskId={taskId} approvalId={approvalId} name={subject} />}
        {diff && app.host.isEditor && (
          <IconButton
            icon={FileDiff}
            label="Open the diff"
            onClick={() => app.host.post({ type: "showDiff", taskId, itemId })}
          />
        )}
      </div>
      <Scroller label={diff ? "Proposed change" : "Proposed action"} className="prompt-subject">
        {diff ? <DiffView diff={diff} /> : <pre>{subject}</pre>}
        {!diff && input && <pre className="muted">{revealHidden(JSON.stringify(input, null, 2))}</pre>}
      </Scroller>
      <div className="prompt-answers stack">
        <p className="small muted">
          {approval.reason}
          {rules.length > 0 && (
            <>
              {" "}
              “Always” allows <code>{revealHidden(rules.join(", "))}</code>.
            </>
          )}
        </p>
        <div className="row wrap">
          <Button variant="primary" onClick={(event) => answer("allow", event)}>
            Allow
          </Button>
          {rules.length > 0 && <Button onClick={(event) => answer("always", event)}>Always</Button>}
          <Button onClick={(event) => answer("deny", event)}>Deny</Button>
          <form
            className="prompt-reason"
            onSubmit={(event) => {
              event.preventDefault();
              if (reason.trim()) answer("deny");
            }}
          >
            <input
              className="input"
              aria-label="Reason to deny"
              placeholder="Or say what to do instead"
              value={reason}
              onChange={(event) => setReason(event.target.value)}
            />
          </form>
        </div>
      </div>
    </section>
  );
}
