import type { LoadedConfig } from "../../config/load-config.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { chooseModel, withEveryModel } from "../choose-model.ts";
import { presetOf } from "../presets.ts";

/** These roles have no stand-in: a chat model cannot do their work. */
export async function entryFor(
  loaded: LoadedConfig,
  role: "embed" | "rerank",
  name?: string,
): Promise<ModelConfig | undefined> {
  if (name === undefined && !loaded.config.models.some(({ roles }) => roles.includes(role))) return undefined;
  const all = await withEveryModel(loaded);
  const entry =
    name === undefined ? all.config.models.find(({ roles }) => roles.includes(role)) : chooseModel(all, name);
  if (!entry) return undefined;

  if (role === "embed" && entry.provider === "transformers.js") return entry;
  const preset = presetOf(entry.provider);
  const without = ["anthropic", "vscode", ...(role === "rerank" ? ["gemini", "vertex", "ollama"] : [])];
  if (preset && !without.includes(preset.wire ?? "")) return entry;
  throw new UserError(
    "config",
    `${loaded.path}: model "${entry.name}" has the provider "${entry.provider}", with which Axle cannot ${role}. ` +
      'Use voyage or cohere, or "provider: openai" with the "apiBase" of a server that can.',
  );
}

/** Cohere's preset names its chat-completions route, which lies beside its own API. */
export function atCohere(config: ModelConfig): ModelConfig {
  return { ...config, apiBase: config.apiBase?.replace(/\/(compatibility\/)?v1\/?$/, "/v2") };
}
