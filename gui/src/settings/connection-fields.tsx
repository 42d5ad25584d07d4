import type { ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { useAction } from "../app/use-action.ts";
import { Button } from "../components/button.tsx";
import { SelectField, TextField } from "../components/fields.tsx";
import { keepsKey, toSend } from "./drafts.ts";
import type { ShownModel } from "./use-settings.ts";

const EXTRA_LABELS: Record<string, string> = { region: "Region", projectId: "Project" };

interface ConnectionFieldsProps {
  draft: ModelDraft;
  onChange(change: (draft: ModelDraft) => ModelDraft): void;
  /** Absent for one that only the config names. */
  provider?: ProviderInfo;
  original?: ShownModel;
  /** The server's models, if they are known already. */
  known?: string[];
  needsAddress?: boolean;
  /** The model may be left empty. */
  picksModel?: boolean;
}

/** What it takes to reach a model: address, key and the model's name on that server. */
export function ConnectionFields({
  draft,
  onChange,
  provider,
  original,
  known,
  needsAddress,
  picksModel,
}: ConnectionFieldsProps) {
  const set = (fields: Partial<ModelDraft>) => onChange((current) => ({ ...current, ...fields }));
  const mustHaveAddress = needsAddress || provider?.needs.includes("apiBase");
  const extras = provider?.needs.filter((key) => key !== "apiBase") ?? [];
  // With a vendor, the key is all that most people need.
  const isAddressFirst = mustHaveAddress || provider?.local;
  const address = (mustHaveAddress || provider?.apiBase || original?.apiBase) && (
    <TextField
      label="Address"
      value={draft.apiBase ?? ""}
      onChange={(apiBase) => set({ apiBase })}
      required={mustHaveAddress}
      placeholder={needsAddress ? "http://localhost:8080/v1" : provider?.apiBase}
      hint={mustHaveAddress ? undefined : "Leave it empty for the usual one."}
    />
  );

  return (
    <>
      {isAddressFirst && address}
      {extras.map((key) => (
        <TextField
          key={key}
          label={EXTRA_LABELS[key] ?? key}
          value={draft.extras?.[key] ?? ""}
          onChange={(value) => set({ extras: { ...draft.extras, [key]: value } })}
        />
      ))}
      {(provider?.takesKey || original?.hasKey) && (
        <TextField
          label="API key"
          type={draft.apiKey?.startsWith("${") ? "text" : "password"}
          value={draft.apiKey ?? ""}
          onChange={(apiKey) => set({ apiKey: apiKey || undefined })}
          hint={keyHint(draft, provider, original, needsAddress)}
        />
      )}
      {!isAddressFirst && address}
      <ModelField
        draft={draft}
        onChange={onChange}
        original={original}
        known={known}
        picksModel={picksModel}
      />
    </>
  );
}

function keyHint(
  draft: ModelDraft,
  provider?: ProviderInfo,
  original?: ShownModel,
  isOwnServer?: boolean,
): string {
  if (draft.apiKey?.startsWith("${"))
    return "It stands for the key in that variable. Paste a key to use another.";
  if (keepsKey(draft, original)) {
    return draft.apiKey === "" ? "The key will be removed." : "Leave it empty to keep the key that it has.";
  }
  if (original?.hasKey)
    return "The old key is not sent to another server. Enter one if this server needs it.";
  if (provider?.local || isOwnServer) return "Only if the server asks for one.";
  if (provider?.keyVariable && !draft.apiBase) return `Leave it empty to use ${provider.keyVariable}.`;
  return "Kept in your keychain or a private file, not in the config.";
}

function ModelField({ draft, onChange, original, known = [], picksModel }: ConnectionFieldsProps) {
  const { data: models = known, busy, error, run } = useAction<string[]>();
  const setModel = (model: string) => onChange((current) => ({ ...current, model }));

  const list = () =>
    run(async (client, signal) => {
      const sent = await toSend(client, draft, original);
      const { models } = await client.request("model/available", { draft: sent }, signal);
      if (models.length === 0) throw new Error("The server has no model for these roles.");
      onChange((current) => ({ ...current, model: current.model || (models[0] ?? "") }));
      return models;
    });

  return (
    <div className="settings-with-button">
      <TextField
        label="Model"
        required={!picksModel}
        value={draft.model}
        onChange={setModel}
        error={error}
        hint={picksModel && !draft.model ? "Leave it empty, and Axle picks one." : "As the server calls it."}
      />
      <Button busy={busy} onClick={list} aria-label="List the server's models">
        List
      </Button>
      {models.length > 1 && (
        <SelectField
          label={`Or one of the server's ${models.length}`}
          value={models.includes(draft.model) ? draft.model : ""}
          options={["", ...models].map((value) => ({ value, label: value }))}
          onChange={setModel}
        />
      )}
    </div>
  );
}
