import type { ModelConfig } from "../../config/schema.ts";
import { configuredWindow } from "../../models/abilities.ts";
import type { Framing } from "../../models/http/post-events.ts";
import { asObject, asObjects, asText, type JsonObject } from "../../models/json.ts";
import { type FillRequest, maxTokensFor, prefixWithSnippets } from "./fill-request.ts";
import type { Template } from "./templates.ts";

/** One way to ask a server to fill in. */
export interface Route {
  /** Below the model's `apiBase`. */
  path: string;
  /** llama.cpp and DeepSeek have theirs beside `/v1`, not below it. */
  besideV1?: true;
  framing?: Framing;
  body(request: FillRequest, config: ModelConfig): JsonObject;
  text(chunk: JsonObject): string;
}

const stops = ({ oneLine }: FillRequest, config: ModelConfig, template?: Template): string[] => [
  ...(config.defaultCompletionOptions?.stop ?? template?.stop ?? []),
  ...(oneLine ? ["\n"] : []),
];

const temperature = (config: ModelConfig): number => config.defaultCompletionOptions?.temperature ?? 0;

const maxTokens = (request: FillRequest, config: ModelConfig): number =>
  Math.min(maxTokensFor(request), config.defaultCompletionOptions?.maxTokens ?? Number.POSITIVE_INFINITY);

/** With a template the prompt is ours. Without one, the server gets both sides and applies its own. */
const prompt = (request: FillRequest, template?: Template): object =>
  template
    ? { prompt: template.render(request) }
    : { prompt: prefixWithSnippets(request), suffix: request.suffix || "\n" };

export function completions(path: string, template?: Template): Route {
  return {
    path,
    body: (request, config) => ({
      model: config.model,
      ...prompt(request, template),
      max_tokens: maxTokens(request, config),
      temperature: temperature(config),
      stop: stops(request, config, template),
      stream: true,
    }),
    text(chunk) {
      const [choice] = asObjects(chunk.choices);
      // Mistral answers in the form of a chat.
      return asText(choice?.text ?? asObject(choice?.delta ?? choice?.message)?.content);
    },
  };
}

export function ollama(template?: Template): Route {
  return {
    path: "api/generate",
    framing: "lines",
    body: (request, config) => ({
      model: config.model,
      ...prompt(request, template),
      raw: template !== undefined,
      // As in a chat, because Ollama loads a model again whenever this differs from the last request.
      shift: false,
      keep_alive: config.defaultCompletionOptions?.keepAlive ?? "30m",
      options: {
        num_predict: maxTokens(request, config),
        num_ctx: configuredWindow(config),
        temperature: temperature(config),
        stop: stops(request, config, template),
      },
      stream: true,
    }),
    text: (chunk) => asText(chunk.response),
  };
}

/** llama.cpp takes the model's markers from its file, so the model's name does not matter. */
export const infill: Route = {
  path: "infill",
  besideV1: true,
  body: (request, config) => ({
    model: config.model,
    input_prefix: request.prefix,
    input_suffix: request.suffix,
    input_extra: request.snippets.map(({ name, text }) => ({ filename: name, text })),
    n_predict: maxTokens(request, config),
    temperature: temperature(config),
    stop: stops(request, config),
    cache_prompt: true,
    stream: true,
  }),
  text: (chunk) => asText(chunk.content),
};
