import { useEffect, useRef, useState } from "react";
import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { newDraft } from "../../../protocol/model-draft.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { Checkbox, SelectField, TextField } from "../components/fields.tsx";
import { ErrorNotice } from "../components/notice.tsx";
import { ConnectionFields } from "./connection-fields.tsx";
import { type Tested, TestOutcome } from "./connection-test.tsx";
import { draftOf, keepsKey, ROLES, toSend } from "./drafts.ts";
import type { ShownModel } from "./use-settings.ts";

interface ModelDialogProps {
  providers: ProviderInfo[];
  /** Without one, the dialog adds a model. */
  original?: ShownModel;
  /** Those of a new model, if it is not for chat. */
  roles?: string[];
  onClose(): void;
}

export function ModelDialog({ providers, original, roles, onClose }: ModelDialogProps) {
  const test = useAction<Tested>();
  const saving = useAction();
  const result = useRef<HTMLDivElement>(null);
  const [draft, setDraft] = useState(
    original
      ? draftOf(original)
      : { ...newDraft({ id: roles ? "ollama" : "anthropic", chats: true }), ...(roles && { roles }) },
  );
  const provider = providers.find(({ id }) => id === draft.provider);
  const outcome = test.busy || test.data || test.error || saving.error;

  useEffect(() => {
    if (outcome) result.current?.scrollIntoView({ block: "nearest" });
  }, [outcome]);

  function change(update: (current: ModelDraft) => ModelDraft): void {
    test.clear();
    saving.clear();
    setDraft(update);
  }
  const set = (fields: Partial<ModelDraft>) => change((current) => ({ ...current, ...fields }));

  function choose(id: string): void {
    const chosen = providers.find((each) => each.id === id) ?? { id, chats: true };
    const roles = chosen.chats === (provider?.chats ?? true) ? draft.roles : newDraft(chosen).roles;
    change(({ name, replaces }) => ({ ...newDraft(chosen), name, replaces, roles }));
  }

  const check = () =>
    test.run(async (client, signal) =>
      client.request("model/test", { draft: await toSend(client, draft, original) }, signal),
    );
  const save = () =>
    saving.run(async (client) => {
      await client.request("config/saveModel", { draft: await toSend(client, draft, original) });
      onClose();
    });

  const options = providers.map(({ id, title }) => ({
    value: id,
    label: id === "openai" ? "OpenAI, or a compatible server" : title,
  }));
  if (original && !options.some(({ value }) => value === original.provider)) {
    options.push({ value: original.provider, label: original.provider });
  }
  const actions = (
    <>
      <Button busy={test.busy} onClick={check}>
        Test connection
      </Button>
      <Button variant="primary" type="submit" busy={saving.busy}>
        Save
      </Button>
    </>
  );

  return (
    <Dialog
      title={draft.replaces ? "Edit model" : "Add a model"}
      onClose={onClose}
      onSubmit={save}
      actions={actions}
    >
      <SelectField label="Provider" value={draft.provider} options={options} onChange={choose} />
      <ConnectionFields
        key={draft.provider}
        draft={draft}
        onChange={change}
        provider={provider}
        original={original}
      />
      {keepsKey(draft, original) && !draft.apiKey && (
        <Checkbox
          label="Remove its key"
          checked={draft.apiKey === ""}
          onChange={(remove) => set({ apiKey: remove ? "" : undefined })}
        />
      )}
      <TextField
        label="Name"
        value={draft.name}
        placeholder={draft.model}
        onChange={(name) => set({ name })}
      />
      <TextField
        label="Context window"
        type="number"
        min={1}
        value={String(draft.contextLength ?? "")}
        onChange={(value) => set({ contextLength: value === "" ? undefined : Number(value) })}
        hint="In tokens. Leave it empty to let Axle find out."
      />
      <fieldset className="settings-group settings-roles">
        <legend>Roles</legend>
        {Object.entries(ROLES).map(([role, label]) => (
          <Checkbox
            key={role}
            label={label}
            checked={draft.roles.includes(role)}
            onChange={(on) =>
              set({ roles: on ? [...draft.roles, role] : draft.roles.filter((each) => each !== role) })
            }
          />
        ))}
      </fieldset>
      {outcome && (
        <div ref={result} className="stack settings-result">
          <TestOutcome test={test} />
          <ErrorNotice error={saving.error} />
        </div>
      )}
    </Dialog>
  );
}
