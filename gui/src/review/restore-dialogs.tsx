import { type ReactNode, useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import type { Item } from "../../../protocol/items.ts";
import type { OnConflict, Restored } from "../../../protocol/methods/checkpoints.ts";
import { useApp, useRequest } from "../app/hooks.ts";
import { type Draft, isEmpty } from "../app/state.ts";
import { useAction } from "../app/use-action.ts";
import { ConfirmDialog } from "../components/dialog.tsx";
import { Checkbox, TextArea } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { appendToDraft, sendMessage } from "../composer/send.ts";
import { RestorePreview } from "./restore-preview.tsx";

export type Reversal = "undo" | "redo";
type What = "files" | "conversation" | "both";
type UserItem = Extract<Item, { type: "user" }>;

interface ConfirmProps {
  title: string;
  verb: string;
  preview: { data?: Restored; error?: string };
  disabled?: boolean;
  run(client: Client, onConflict: OnConflict): Promise<unknown>;
  onClose(): void;
  children?: ReactNode;
}

/** Nothing is restored before the user has seen which files it touches. */
function Confirm({ title, verb, preview, disabled, run, onClose, children }: ConfirmProps) {
  const [overwrite, setOverwrite] = useState(false);
  const action = useAction();
  const { busy, error } = action;
  const isReady = preview.data !== undefined && !preview.error && !disabled;
  const submit = () => action.run((client) => run(client, overwrite ? "overwrite" : "keep").then(onClose));

  return (
    <ConfirmDialog
      title={title}
      verb={verb}
      busy={busy}
      disabled={!isReady}
      onClose={onClose}
      onSubmit={submit}
    >
      {children}
      <RestorePreview preview={preview} overwrite={overwrite} onOverwrite={setOverwrite} />
      <ErrorNotice error={error} />
    </ConfirmDialog>
  );
}

export function ReversalDialog({
  taskId,
  action,
  onClose,
}: {
  taskId: string;
  action: Reversal;
  onClose(): void;
}) {
  const preview = useRequest(`checkpoint/${action}`, { taskId, preview: true });
  return (
    <Confirm
      title={action === "undo" ? "Undo the last turn" : "Take back the last restore"}
      verb={action === "undo" ? "Undo" : "Redo"}
      preview={preview}
      run={(client, onConflict) => client.request(`checkpoint/${action}`, { taskId, onConflict })}
      onClose={onClose}
    >
      {preview.data?.conversation && <p>The conversation also returns to how it was.</p>}
    </Confirm>
  );
}

const CHOICES: { what: What; label: string }[] = [
  { what: "both", label: "Files and conversation" },
  { what: "files", label: "Files only" },
  { what: "conversation", label: "Conversation only" },
];

interface RestoreDialogProps {
  taskId: string;
  checkpoint: number;
  /** The conversation can go back only to a message or to a restore. */
  filesOnly?: boolean;
  /** The message that a rewind takes away. It goes back into the composer. */
  message?: UserItem;
  onClose(): void;
}

export function RestoreDialog({ taskId, checkpoint, filesOnly, message, onClose }: RestoreDialogProps) {
  const app = useApp();
  const [what, setWhat] = useState<What>(message ? "both" : "files");
  const preview = useRequest("checkpoint/restore", { taskId, checkpoint, what, preview: true });

  async function run(client: Client, onConflict: OnConflict): Promise<void> {
    await client.request("checkpoint/restore", { taskId, checkpoint, what, onConflict });
    if (!message || what === "files") return;
    appendToDraft(app, draftOf(message), taskId);
    app.focusComposer();
  }

  return (
    <Confirm
      title={message ? "Restore to before this message" : "Restore to this point"}
      verb="Restore"
      preview={preview}
      run={run}
      onClose={onClose}
    >
      {!filesOnly && (
        <div role="radiogroup" aria-label="What to restore" className="restore-choices stack">
          {CHOICES.map((choice) => (
            <Checkbox
              key={choice.what}
              type="radio"
              name="what"
              label={choice.label}
              checked={what === choice.what}
              onChange={() => setWhat(choice.what)}
            />
          ))}
        </div>
      )}
    </Confirm>
  );
}

export function EditMessageDialog({
  taskId,
  message,
  onClose,
}: {
  taskId: string;
  message: UserItem;
  onClose(): void;
}) {
  const app = useApp();
  const [text, setText] = useState(message.text);
  const [withFiles, setWithFiles] = useState(true);
  const restore = { taskId, checkpoint: message.id, what: withFiles ? "both" : "conversation" } as const;
  const preview = useRequest("checkpoint/restore", { ...restore, preview: true });
  const draft = { ...draftOf(message), text };

  async function run(client: Client, onConflict: OnConflict): Promise<void> {
    await client.request("checkpoint/restore", { ...restore, onConflict });
    await sendMessage(app, draft);
    app.focusComposer();
  }

  return (
    <Confirm
      title="Edit and run from here"
      verb="Run"
      preview={preview}
      disabled={isEmpty(draft)}
      run={run}
      onClose={onClose}
    >
      <TextArea label="Your message" rows={5} value={text} onChange={setText} />
      <Checkbox label="Also restore the files" checked={withFiles} onChange={setWithFiles} />
    </Confirm>
  );
}

function draftOf({ text, context = [], images = [] }: UserItem): Draft {
  return { text, context, images };
}
