import { totalmem } from "node:os";
import type { ModelConfig } from "../../config/schema.ts";
import { isLoopback } from "../../net/proxy.ts";
import { configuredWindow } from "../abilities.ts";
import { endpointFor } from "../addresses.ts";
import { requestJson } from "../http/request-json.ts";
import { asNumber, asObject, asObjects, asText, type JsonObject } from "../json.ts";
import type { ProviderContext } from "../providers.ts";

/** Ollama sets memory aside for the whole window, so a model's full 128K or more would not fit most machines. */
const USUAL_WINDOW = 32_768;
/** The least in which an agent can work. */
const MIN_WINDOW = 8192;

export interface Description {
  /** What `num_ctx` is set to. */
  window: number;
  /** Undefined from a server that is too old to say. */
  abilities?: unknown[];
  /** It runs at ollama.com, for a price that is not known. */
  isHosted: boolean;
}

export async function describeModel(
  config: ModelConfig,
  context: ProviderContext,
  signal: AbortSignal,
): Promise<Description> {
  const show = await endpointFor(config, context, "api/show");
  const [shown, running] = await Promise.all([
    requestJson(show, { model: config.model }, signal),
    requestJson(await endpointFor(config, context, "api/ps"), undefined, signal).catch(() => undefined),
  ]);
  const info = asObject(shown.model_info) ?? {};
  const longest = numberIn(info, "context_length");
  const isHosted = Boolean(shown.remote_host) || show.url.hostname === "ollama.com";

  const fromModelfile = Number(/^num_ctx\s+(\d+)/m.exec(asText(shown.parameters))?.[1]);
  const loaded = asObjects(running?.models).find(
    ({ name }) => name === config.model || name === `${config.model}:latest`,
  );
  // A larger window that the server has already loaded fits, and asking for another would load the model again.
  const usual = Math.max(
    asNumber(loaded?.context_length) ?? 0,
    isLoopback(show.url) ? windowThatFits(info, totalmem()) : USUAL_WINDOW,
  );
  const chosen =
    asNumber(asObject(config.requestOptions?.extraBodyProperties?.options)?.num_ctx) ??
    configuredWindow(config) ??
    (isHosted ? longest : undefined) ??
    (fromModelfile >= MIN_WINDOW ? fromModelfile : usual);

  return {
    window: Math.min(chosen, longest ?? chosen),
    abilities: Array.isArray(shown.capabilities) ? shown.capabilities : undefined,
    isHosted,
  };
}

/** Halves the usual window until its cache takes at most a quarter of the machine's memory. */
export function windowThatFits(info: JsonObject, memoryBytes: number): number {
  const heads = numberIn(info, "attention.head_count") ?? 1;
  const headSize =
    numberIn(info, "attention.key_length") ?? (numberIn(info, "embedding_length") ?? 0) / heads;
  // A key and a value, of two bytes a number, for each head of each layer.
  const tokenBytes =
    4 * headSize * (numberIn(info, "attention.head_count_kv") ?? 0) * (numberIn(info, "block_count") ?? 0);

  let window = USUAL_WINDOW;
  while (window > MIN_WINDOW && window * tokenBytes > memoryBytes / 4) window /= 2;
  return window;
}

function numberIn(info: JsonObject, key: string): number | undefined {
  return asNumber(info[`${asText(info["general.architecture"])}.${key}`]) || undefined;
}
