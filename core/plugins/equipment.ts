import type { Extension } from "../agent/extension.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";

/** What a client has given to one task. It is never stored, since it may hold a key and names the client's code. */
export interface Equipment {
  model?: ModelConfig;
  plugins: string[];
  extension: Extension;
}

export function withOwnModel(loaded: LoadedConfig, model: ModelConfig | undefined): LoadedConfig {
  if (!model) return loaded;
  const others = loaded.config.models.filter(({ name }) => name !== model.name);
  const modelFaults = new Map(loaded.modelFaults);
  modelFaults.delete(model.name);
  return {
    ...loaded,
    config: { ...loaded.config, models: [model, ...others] },
    modelFaults,
    secrets: [...loaded.secrets, model.apiKey ?? ""].filter(Boolean).sort((a, b) => b.length - a.length),
  };
}
