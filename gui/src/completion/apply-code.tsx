import { FileInput } from "lucide-react";
import { useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import { useClient, useRequest } from "../app/hooks.ts";
import { Button, IconButton } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { DiffView } from "../components/diff-view.tsx";
import { Notice } from "../components/notice.tsx";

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
  const client = useClient();
  const { data: change, error: refusal } = useRequest("code/propose", { code, path });
  const [failure, setFailure] = useState<string>();
  const error = failure ?? refusal;

  function apply(): void {
    if (!change) return;
    const { before, after } = change;
    client
      .request("code/apply", { path, before, after })
      .then(close, (error) => setFailure(messageOf(error)));
  }

  return (
    <Dialog
      wide
      title={`Apply to ${name}`}
      onClose={close}
      onSubmit={apply}
      actions={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary" busy={!change && !error} disabled={Boolean(error)}>
            Apply
          </Button>
        </>
      }
    >
      {error && (
        <Notice level="error" live>
          {error}
        </Notice>
      )}
      {change?.warning && <Notice level="warning">{change.warning}</Notice>}
      {change ? <DiffView diff={change.diff} /> : !error && <p className="muted">Working out the change…</p>}
    </Dialog>
  );
}
