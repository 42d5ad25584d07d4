import { messageOf } from "../../errors.ts";
import { listModels, type Server } from "../../models/list-models.ts";
import { type Preset, presets } from "../../models/presets.ts";
import type { LoadedConfig } from "../load-config.ts";
import { ModelConfig } from "../schema.ts";
import type { ConfigSource } from "../sources.ts";
import { lookUp } from "../variables.ts";
import { rankModels } from "./rank-models.ts";

/** The others share a port with one of these, or with too many unrelated programs. */
const LOCAL_SERVERS = ["ollama", "lmstudio", "llama.cpp", "vllm", "docker"];
/** The vendors' own variables. With one set, the key is meant for that server and not for the vendor. */
const ADDRESS_VARIABLES: Record<string, string[]> = {
  openai: ["OPENAI_BASE_URL", "OPENAI_API_BASE"],
  anthropic: ["ANTHROPIC_BASE_URL"],
  gemini: ["GOOGLE_GEMINI_BASE_URL"],
};
const LOCAL_WAIT_MS = 1500;
const HOSTED_WAIT_MS = 8000;
const MAX_LOCAL_MODELS = 20;

export interface Discovery {
  preset: Preset;
  server: Server;
  /** The variable that holds its key. */
  keyVariable?: string;
  /** Its chat models, the likeliest first. */
  models: string[];
  /** Why a key that was found gave no models. */
  problem?: string;
}

/** Keys that are set or saved, then servers on this machine, each with its models. */
export async function discover(loaded: LoadedConfig, source: ConfigSource): Promise<Discovery[]> {
  const { discover: scope } = source;
  const wanted = presets.filter(({ id }) => (Array.isArray(scope) ? scope.includes(id) : scope));
  const hosted = wanted.filter(({ wire, apiBase, local }) => wire && apiBase && !local);
  const { values } = await lookUp(
    hosted.flatMap(({ keyVariables }) => keyVariables),
    source,
    "user",
  );

  async function ask(preset: Preset, server: Server, keyVariable?: string): Promise<Discovery[]> {
    const signal = AbortSignal.timeout(preset.local ? LOCAL_WAIT_MS : HOSTED_WAIT_MS);
    try {
      const chat = (await listModels(loaded, server, signal)).filter(({ kind }) => kind === "chat");
      const models = rankModels(chat.map(({ id }) => id));
      return models.length > 0 ? [{ preset, server, keyVariable, models }] : [];
    } catch (error) {
      const problem = signal.aborted ? `${preset.title} did not answer in time.` : messageOf(error);
      return preset.local ? [] : [{ preset, server, keyVariable, models: [], problem }];
    }
  }

  const withKeys = hosted.flatMap((preset) => {
    const keyVariable = preset.keyVariables.find((name) => values.has(name));
    if (!keyVariable) return [];
    const apiBase = ADDRESS_VARIABLES[preset.id]?.map((name) => process.env[name]?.trim()).find(Boolean);
    return ask(
      preset,
      { provider: preset.id, apiKey: values.get(keyVariable)?.trim(), apiBase },
      keyVariable,
    );
  });
  const servers = wanted.filter(({ id }) => LOCAL_SERVERS.includes(id));
  return (
    await Promise.all([...withKeys, ...servers.map((preset) => ask(preset, { provider: preset.id }))])
  ).flat();
}

/** Stands in for the models that a config lacks: one for each key, and those of each local server. */
export async function withDiscovered(loaded: LoadedConfig, source: ConfigSource): Promise<LoadedConfig> {
  const found = await discover(loaded, source);
  const [first] = found.toSorted((a, b) => Number(Boolean(a.problem)) - Number(Boolean(b.problem)));
  if (!first) return loaded;

  const named = new Map<string, ModelConfig>();
  const add = (server: Server, model: string, name = model) =>
    named.set(name, { roles: ModelConfig.shape.roles.parse(undefined), ...server, name, model });
  for (const { preset, server, models } of found) {
    for (const model of models.slice(0, preset.local ? MAX_LOCAL_MODELS : 1)) {
      add(server, model, named.has(model) ? `${model} (${preset.title})` : model);
    }
  }
  // Opening this entry says why the key was of no use, which helps more than "no model is configured".
  if (first.problem) add(first.server, "unknown", first.preset.title);

  const how = first.keyVariable ? `${first.preset.title}, with ${first.keyVariable}` : first.preset.title;
  const note = `No model is configured. The default is ${first.models[0]} from ${how}.`;
  const fault = `${first.keyVariable} is set, but no model could be listed with it. ${first.problem}`;
  return {
    ...loaded,
    discovered: true,
    config: { ...loaded.config, models: [...named.values()] },
    secrets: [...loaded.secrets, ...found.flatMap(({ server }) => server.apiKey ?? [])],
    warnings: first.problem ? loaded.warnings : [...loaded.warnings, note],
    modelFaults: new Map(first.problem ? [[first.preset.title, fault]] : []),
  };
}
