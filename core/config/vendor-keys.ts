import { presetAt, presetOf, presets } from "../models/presets.ts";
import type { LoadedConfig } from "./load-config.ts";
import type { ModelConfig } from "./schema.ts";
import type { ConfigSource } from "./sources.ts";
import { lookUp } from "./variables.ts";

/** The variables whose key a model may use unasked. A vendor's key goes to no other server. */
export function keyVariablesOf({ provider, apiBase }: Pick<ModelConfig, "provider" | "apiBase">): string[] {
  const preset = presetOf(provider);
  const isElsewhere = apiBase && preset?.apiBase && apiBase !== preset.apiBase && URL.canParse(apiBase);
  return (isElsewhere ? presetAt(apiBase) : preset)?.keyVariables ?? [];
}

/** Gives a model with no `apiKey` the key that was saved for its vendor, and counts vendors' keys as secrets. */
export async function withVendorKeys(loaded: LoadedConfig, source: ConfigSource): Promise<LoadedConfig> {
  const secrets = presets.flatMap(({ keyVariables }) =>
    keyVariables.flatMap((name) => process.env[name] ?? []),
  );
  const names = loaded.config.models.flatMap((model) => (model.apiKey ? [] : keyVariablesOf(model)));
  const found = names.length > 0 ? await lookUp(names, source, "user") : undefined;
  const modelFaults = new Map(loaded.modelFaults);

  const models = loaded.config.models.map((model) => {
    if (model.apiKey || !found) return model;
    const first = (map: Map<string, string>) =>
      keyVariablesOf(model)
        .map((name) => map.get(name))
        .find(Boolean);
    const apiKey = first(found.values)?.trim();
    const fault = first(found.unreadable);
    if (!apiKey && fault) modelFaults.set(model.name, fault);
    return apiKey ? { ...model, apiKey } : model;
  });
  return {
    ...loaded,
    modelFaults,
    config: { ...loaded.config, models },
    secrets: [...loaded.secrets, ...secrets, ...(found?.values.values() ?? [])],
  };
}
