import { FileInput } from "lucide-react";
import { useState } from "react";
import { useRequest } from "../app/hooks.ts";
import { useAction } from "../app/use-action.ts";
import { IconButton } from "../components/button.tsx";
import { ConfirmDialog } from "../components/dialog.tsx";
import { DiffView } from "../components/diff-view.tsx";
import { ErrorNotice, Notice } from "../components/notice.tsx";

interface ApplyCodeProps {
  code: string;
  path: string;
  name: string;
}

/** Apply on a code block, where there is no editor to show the change in. */
export function ApplyCode(props: ApplyCodeProps) {
  const [isOpen, setIsOpen] = useState(false);
  return (
    <>
      <IconButton icon={FileInput} label={`Apply to ${props.name}`} onClick={() => setIsOpen(true)} />
      {isOpen && <Offer {...props} close={() => setIsOpen(false)} />}
    </>
  );
}

function Offer({ code, path, name, close }: ApplyCodeProps & { close(): void }) {
  const { data: change, error: refusal } = useRequest("code/propose", { code, path });
  const { busy, error: failure, run } = useAction();
  const error = failure ?? refusal;

  function apply(): void {
    if (!change) return;
    const { before, after } = change;
    void run((client) => client.request("code/apply", { path, before, after }).then(close));
  }

  return (
    <ConfirmDialog
      wide
      title={`Apply to ${name}`}
      verb="Apply"
      busy={busy || (!change && !error)}
      disabled={Boolean(error)}
      onClose={close}
      onSubmit={apply}
    >
      <ErrorNotice error={error} />
      {change?.warning && <Notice level="warning">{change.warning}</Notice>}
      {change ? <DiffView diff={change.diff} /> : !error && <p className="muted">Working out the change…</p>}
    </ConfirmDialog>
  );
}
