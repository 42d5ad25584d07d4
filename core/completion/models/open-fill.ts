import type { LoadedConfig } from "../../config/load-config.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { openModel, openOnce } from "../../models/open-model.ts";
import { presetAt, presetOf } from "../../models/presets.ts";
import type { ProviderContext } from "../../models/providers.ts";
import { settle } from "../../models/settle.ts";
import { chatFill } from "./chat-fill.ts";
import { type Fill, maxTokensFor, prefixWithSnippets } from "./fill-request.ts";
import { httpFill, Unsupported } from "./http-fill.ts";
import { completions, infill, ollama, type Route } from "./routes.ts";
import { templateFor } from "./templates.ts";

/** Fills in by the best way that the model's server has. One that the server turns down is not tried again. */
export function openFill(loaded: LoadedConfig, entry: ModelConfig): Fill {
  const { config, context } = settle(loaded, entry);

  if (config.provider === "local") return localFill(config, context);

  const overHttp = (route: Route) => async (signal: AbortSignal) =>
    httpFill(route, await withChatWindow(loaded, config, signal), context);
  const ways = [
    ...routesFor(config).map(overHttp),
    async (signal: AbortSignal) => chatFill(await openModel(loaded, entry.name, signal)),
  ];

  let working: { at: number; fill: Fill } | undefined;
  return async function* (request, signal) {
    for (let at = working?.at ?? 0; ; at++) {
      const fill = working?.at === at ? working.fill : await (ways[at] as (typeof ways)[number])(signal);
      try {
        for await (const text of fill(request, signal)) {
          // Only a way that has answered is kept: a 404 may also mean that the model is not pulled yet.
          working = { at, fill };
          yield text;
        }
        return;
      } catch (error) {
        if (!(error instanceof Unsupported) || at === ways.length - 1) throw error;
      }
    }
  };
}

/** Ollama loads a model again for each change of window, so one that also chats keeps the window of its chats. */
async function withChatWindow(
  loaded: LoadedConfig,
  config: ModelConfig,
  signal: AbortSignal,
): Promise<ModelConfig> {
  if (presetOf(config.provider)?.wire !== "ollama") return config;
  const chat = loaded.config.models.find(
    (other) =>
      other.roles.includes("chat") &&
      other.model === config.model &&
      !loaded.modelFaults?.has(other.name) &&
      other.provider === config.provider &&
      settle(loaded, other).config.apiBase === config.apiBase,
  );
  const contextLength = chat && (await openOnce(loaded, chat, signal)).contextLength;
  return contextLength ? { ...config, contextLength } : config;
}

/** The built-in model takes the markers from its own file, as llama.cpp does. */
function localFill(config: ModelConfig, context: ProviderContext): Fill {
  return async function* (request, signal) {
    const { completeLocally } = await import("../../models/local/provider.ts");
    const job = {
      prefix: prefixWithSnippets(request),
      suffix: request.suffix,
      maxTokens: maxTokensFor(request),
    };
    yield* completeLocally(
      config,
      context,
      { ...job, temperature: config.defaultCompletionOptions?.temperature ?? 0 },
      signal,
    );
  };
}

function routesFor({ provider, model, apiBase, autocompleteOptions }: ModelConfig): Route[] {
  const chosen = autocompleteOptions?.template;
  if (chosen?.toLowerCase() === "chat") return [];

  const template = templateFor(model, chosen);
  const preset = presetAt(apiBase) ?? presetOf(provider);
  const plain = template ? [completions("completions", template)] : [];

  if (preset?.wire === "ollama") return [ollama(template)];
  if (preset?.id === "llama.cpp" || preset?.id === "llamafile") return chosen ? plain : [infill, ...plain];
  if (preset?.id === "mistral") return /codestral/i.test(model) ? [completions("fim/completions")] : [];
  if (preset?.id === "deepseek") return [{ ...completions("beta/completions"), besideV1: true }];
  return preset?.wire === "chat" || preset?.wire === "openai" ? plain : [];
}
