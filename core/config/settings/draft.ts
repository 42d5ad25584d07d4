import type { ModelDraft } from "../../../protocol/methods/config.ts";
import { UserError } from "../../errors.ts";
import { checkSecret } from "../../secrets/store.ts";
import type { LiveConfig } from "../live-config.ts";
import type { LoadedConfig } from "../load-config.ts";
import { loadLayer } from "../load-layer.ts";
import type { ParsedConfig } from "../parse-config.ts";
import { worthMasking } from "../secrets.ts";
import { withVendorKeys } from "../vendor-keys.ts";
import { applyDraft, findModel, type WrittenModel } from "./written-model.ts";

/** A copy of the entry that a draft changes. For a new model, an empty one. */
export function replacedEntry({ layers }: LoadedConfig, { replaces }: ModelDraft): WrittenModel {
  return replaces === undefined ? {} : structuredClone(findModel({ ...layers?.[0]?.file.root }, replaces));
}

/** The config as it would be with the draft for its only model. Nothing is saved. */
export async function loadDraft(live: LiveConfig, draft: ModelDraft): Promise<LoadedConfig> {
  if (draft.roles.length === 0) throw new UserError("usage", "A model needs at least one role.");
  if (draft.apiKey?.trim()) checkSecret(draft.apiKey);
  const loaded = await live.get();
  const entry = replacedEntry(loaded, draft);
  applyDraft(entry, draft);

  const file: ParsedConfig = {
    path: loaded.path,
    text: "",
    root: { models: [entry] },
    warnings: [],
    // It is on no line yet.
    report: async (findings) => findings.map(({ message }) => message),
  };
  const { config, secrets, faults } = await loadLayer(file, live.source());
  const alone: LoadedConfig = {
    ...loaded,
    config: { ...loaded.config, models: config.models },
    secrets: worthMasking([...loaded.secrets, ...secrets]),
    modelFaults: new Map(faults.map(({ name, message }) => [name, message])),
  };
  return withVendorKeys(alone, live.source());
}
