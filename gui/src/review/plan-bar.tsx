import { Check, Pencil } from "lucide-react";
import { useState } from "react";
import type { TaskView } from "../../../protocol/events.ts";
import { useApp, useAppState } from "../app/hooks.ts";
import { EMPTY_DRAFT } from "../app/state.ts";
import { Button } from "../components/button.tsx";
import { ConfirmDialog } from "../components/dialog.tsx";
import { TextArea } from "../components/fields.tsx";
import { choose, sendMessage } from "../composer/send.ts";
import "./review.css";

/** After a reply in plan mode: switches to act mode and has the plan carried out, as it is or as edited. */
export function PlanBar({ view }: { view: TaskView }) {
  const app = useApp();
  const sending = useAppState((state) => state.sending);
  const [edited, setEdited] = useState<string>();
  const { mode, status } = view.task;
  const reply = view.items.findLast(({ type }) => type !== "notice");
  if (mode !== "plan" || status !== "done" || reply?.type !== "message") return null;

  const accept = async (plan: string): Promise<void> => {
    if (!(await choose(app, { mode: "act" }))) return;
    setEdited(undefined);
    const text =
      plan === reply.text ? "Carry out the plan." : `Carry out the plan as I have edited it:\n\n${plan}`;
    await sendMessage(app, { ...EMPTY_DRAFT, text });
    app.focusComposer();
  };

  const close = () => setEdited(undefined);
  return (
    <section className="row wrap" aria-label="Plan">
      <Button variant="primary" icon={Check} busy={sending} onClick={() => accept(reply.text)}>
        Accept plan
      </Button>
      <Button icon={Pencil} onClick={() => setEdited(reply.text)}>
        Edit plan
      </Button>
      {edited !== undefined && (
        <ConfirmDialog
          wide
          title="Edit the plan"
          verb="Accept and act"
          disabled={edited.trim() === ""}
          onClose={close}
          onSubmit={() => accept(edited)}
        >
          <TextArea label="Plan" rows={16} value={edited} onChange={setEdited} />
        </ConfirmDialog>
      )}
    </section>
  );
}
