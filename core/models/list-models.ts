import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";
import { messageOf, UserError } from "../errors.ts";
import { endpointFor } from "./addresses.ts";
import { requestJson } from "./http/request-json.ts";
import { asNumber, asObject, asObjects, asText, type JsonObject } from "./json.ts";
import { presetOf } from "./presets.ts";
import type { ProviderContext } from "./providers.ts";
import { settle } from "./settle.ts";

const TIMEOUT_MS = 10_000;

export interface ListedModel {
  /** What `model` in the config takes. */
  id: string;
  /** `other` is for speech, pictures and the like. Most servers do not say, and then the name decides. */
  kind: "chat" | "embed" | "rerank" | "other";
  contextLength?: number;
}

export type Server = Pick<ModelConfig, "provider"> & Partial<ModelConfig>;

/** The models that a server has. It may be an entry of the config, or only a provider with an address or a key. */
export async function listModels(
  loaded: LoadedConfig,
  server: Server,
  signal: AbortSignal,
): Promise<ListedModel[]> {
  const { config, context } = settle(loaded, { name: server.provider, model: "", roles: [], ...server });
  return listAt(config, context, signal);
}

export async function listAt(
  config: ModelConfig,
  context: ProviderContext,
  signal: AbortSignal,
): Promise<ListedModel[]> {
  async function get(route: string, query: Record<string, string> = {}): Promise<JsonObject> {
    const endpoint = await endpointFor(config, context, route);
    for (const [name, value] of Object.entries(query)) endpoint.url.searchParams.set(name, value);
    return requestJson(
      { ...endpoint, timeoutMs: Math.min(endpoint.timeoutMs, TIMEOUT_MS) },
      undefined,
      signal,
    );
  }

  const preset = presetOf(config.provider);
  switch (preset?.wire) {
    case "ollama":
      return asObjects((await get("api/tags")).models).flatMap((model) =>
        listed(model.name, undefined, model.capabilities),
      );
    case "gemini":
      return asObjects((await get("models", { pageSize: "1000" })).models).flatMap((model) =>
        listed(
          asText(model.name).replace(/^models\//, ""),
          model.inputTokenLimit,
          model.supportedGenerationMethods,
        ),
      );
    case "anthropic":
      return asObjects((await get("models", { limit: "1000" })).data).flatMap(fromOpenAi);
    case "vscode": {
      const { editorModels } = await import("./vscode/provider.ts");
      return (await editorModels(context, signal)).flatMap(({ id, contextLength }) =>
        listed(id, contextLength),
      );
    }
    case "chat":
    case "openai":
      return asObjects((await get("models")).data).flatMap(fromOpenAi);
    default:
      throw new UserError(
        "config",
        `Axle cannot list the models of ${preset?.title ?? config.provider}. Name one in "model".`,
      );
  }
}

/** The config with one entry for each model of a server whose entry says `model: AUTODETECT`. */
export async function withDetectedModels(loaded: LoadedConfig, signal: AbortSignal): Promise<LoadedConfig> {
  const warnings = [...loaded.warnings];
  const taken = new Set(loaded.config.models.map(({ name }) => name));

  async function expand(entry: ModelConfig): Promise<ModelConfig[]> {
    if (entry.model !== "AUTODETECT") return [entry];
    try {
      const kinds = entry.roles.map((role) => (role === "embed" || role === "rerank" ? role : "chat"));
      return (await listModels(loaded, entry, signal)).flatMap(({ id, kind }) => {
        const roles = entry.roles.filter((_, index) => kinds[index] === kind);
        return roles.length === 0 || taken.has(id) ? [] : [{ ...entry, name: id, model: id, roles }];
      });
    } catch (error) {
      signal.throwIfAborted();
      warnings.push(`The models of "${entry.name}" could not be listed. ${messageOf(error)}`);
      return [];
    }
  }

  const models = (await Promise.all(loaded.config.models.map(expand))).flat();
  return { ...loaded, warnings, config: { ...loaded.config, models } };
}

/** OpenAI's listing has no window, so each vendor has added a field of its own. */
function fromOpenAi(model: JsonObject): ListedModel[] {
  const window =
    model.max_model_len ??
    model.context_length ??
    model.context_window ??
    model.max_context_length ??
    model.max_input_tokens ??
    asObject(model.meta)?.n_ctx;
  return listed(model.id, window);
}

function listed(name: unknown, window: unknown, abilities?: unknown): ListedModel[] {
  const id = asText(name);
  return id ? [{ id, kind: kindOf(id, abilities), contextLength: asNumber(window) || undefined }] : [];
}

function kindOf(id: string, abilities: unknown): ListedModel["kind"] {
  const said = Array.isArray(abilities) ? abilities.join() : undefined;
  if (/rerank/i.test(id)) return "rerank";
  if (/embed|minilm|\bbge\b/i.test(`${id} ${said}`)) return "embed";
  if (said && !/completion|generateContent/.test(said)) return "other";
  return /whisper|tts|dall-e|moderation|transcribe|realtime|-image|-audio|^sora/i.test(id) ? "other" : "chat";
}
