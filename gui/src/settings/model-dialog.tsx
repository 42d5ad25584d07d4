import { useEffect, useRef, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { useClient } from "../app/hooks.ts";
import { Button } from "../components/button.tsx";
import { Dialog } from "../components/dialog.tsx";
import { Checkbox, SelectField, TextField } from "../components/fields.tsx";
import { Notice } from "../components/notice.tsx";
import { ConnectionFields } from "./connection-fields.tsx";
import { TestOutcome, useConnectionTest } from "./connection-test.tsx";
import { draftOf, keepsKey, newDraft, ROLES, toSend } from "./drafts.ts";
import type { ShownModel } from "./use-settings.ts";

interface ModelDialogProps {
  providers: ProviderInfo[];
  /** Without one, the dialog adds a model. */
  original?: ShownModel;
  onClose(): void;
}

export function ModelDialog({ providers, original, onClose }: ModelDialogProps) {
  const client = useClient();
  const test = useConnectionTest();
  const result = useRef<HTMLDivElement>(null);
  const [draft, setDraft] = useState(
    original ? draftOf(original) : newDraft({ id: "anthropic", chats: true }),
  );
  const [saving, setSaving] = useState<{ busy?: boolean; error?: string }>({});
  const provider = providers.find(({ id }) => id === draft.provider);

  useEffect(() => {
    if (test.outcome || saving.error) result.current?.scrollIntoView({ block: "nearest" });
  }, [test.outcome, saving.error]);

  function change(update: (current: ModelDraft) => ModelDraft): void {
    test.clear();
    setSaving({});
    setDraft(update);
  }
  const set = (fields: Partial<ModelDraft>) => change((current) => ({ ...current, ...fields }));

  function choose(id: string): void {
    const chosen = providers.find((each) => each.id === id) ?? { id, chats: true };
    const roles = chosen.chats === (provider?.chats ?? true) ? draft.roles : newDraft(chosen).roles;
    change(({ name, replaces }) => ({ ...newDraft(chosen), name, replaces, roles }));
  }

  async function save(): Promise<void> {
    setSaving({ busy: true });
    try {
      await client.request("config/saveModel", { draft: toSend(draft, original) });
      onClose();
    } catch (error) {
      setSaving({ error: messageOf(error) });
    }
  }

  const options = providers.map(({ id, title }) => ({
    value: id,
    label: id === "openai" ? "OpenAI, or a compatible server" : title,
  }));
  if (original && !options.some(({ value }) => value === original.provider)) {
    options.push({ value: original.provider, label: original.provider });
  }
  const actions = (
    <>
      <Button busy={test.outcome === "running"} onClick={() => test.run({ draft: toSend(draft, original) })}>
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
      {(test.outcome || saving.error) && (
        <div ref={result} className="stack settings-result">
          <TestOutcome outcome={test.outcome} />
          {saving.error && (
            <Notice level="error" live>
              {saving.error}
            </Notice>
          )}
        </div>
      )}
    </Dialog>
  );
}
