import type { ModelConfig } from "../../config/schema.ts";
import { isLoopback } from "../../net/proxy.ts";
import type { Finish, Model, TokenCounts } from "../model.ts";
import { presetAt, presetOf } from "../presets.ts";
import type { ProviderContext } from "../providers.ts";

export type Pricing = NonNullable<ModelConfig["pricing"]>;

const LISTING_MS = 3000;

/** Closed models, which cost about the same through whatever gateway they come. */
const MAKERS: [RegExp, string][] = [
  [/^(gpt-\d|o\d(-|$))/, "openai"],
  [/^claude-/, "anthropic"],
  [/^gemini-/, "google"],
];

export function costOf({ input, output, cacheRead, cacheWrite }: TokenCounts, price: Pricing): number {
  const perMillion =
    Math.max(0, input - cacheRead - cacheWrite) * price.input +
    cacheRead * (price.cacheRead ?? price.input) +
    cacheWrite * (price.cacheWrite ?? price.input) +
    output * price.output;
  return perMillion / 1_000_000;
}

/** Adds the window and each reply's cost, where the config or the vendor's answer has not given them. */
export async function withCostAndWindow(
  model: Model,
  config: ModelConfig,
  context: ProviderContext,
  signal: AbortSignal,
): Promise<Model> {
  const preset = presetOf(config.provider);
  const listed = catalogName(config);
  const known = listed && (await (await import("./catalog.ts")).lookUp(...listed));
  // A gateway's names are its owner's to give, so its word on a window beats the maker's.
  const usual = config.provider === "litellm" ? undefined : known?.window;
  const contextLength =
    model.contextLength ?? usual ?? (await listedWindow(config, context, signal)) ?? known?.window;

  function priceOf({ tokens, cost }: Finish): number | undefined {
    if (config.pricing) return tokens && costOf(tokens, config.pricing);
    if (cost !== undefined) return cost;
    if (preset?.local && preset.wire === "chat") return 0;
    const price = tokens && known?.pricing(tokens.input, new Date());
    return tokens && price && costOf(tokens, price);
  }

  return {
    ...model,
    contextLength,
    async *stream(request, signal) {
      for await (const event of model.stream(request, signal)) {
        yield event.type === "finish" ? { ...event, cost: priceOf(event) } : event;
      }
    },
  };
}

/** The vendor and the name under which the price data may know a model. */
function catalogName({ provider, apiBase, model }: ModelConfig): [string, string] | undefined {
  const preset = presetOf(provider);
  if (!preset || preset.local || preset.wire === "vscode") return undefined;

  const isCloud = preset.apiBase === undefined;
  const vendor = isCloud ? preset : presetAt(apiBase);
  if (vendor) return [vendor.catalog ?? vendor.id, model.replace(/^models\//, "")];
  const name = model.slice(model.lastIndexOf("/") + 1);
  const maker = MAKERS.find(([pattern]) => pattern.test(name));
  return maker && [maker[1], name];
}

/** Asks only servers that are known to tell. The window stays unknown when they do not. */
async function listedWindow(
  config: ModelConfig,
  context: ProviderContext,
  signal: AbortSignal,
): Promise<number | undefined> {
  const preset = presetOf(config.provider);
  const isOwnServer = preset?.wire === "chat" && preset.apiBase && isLoopback(new URL(preset.apiBase));
  if (!isOwnServer && (presetAt(config.apiBase)?.id ?? "openai") === "openai") return undefined;
  if (preset?.wire === "ollama") return undefined;

  const { askWindow } = await import("./ask-window.ts");
  return askWindow(config, context, AbortSignal.any([signal, AbortSignal.timeout(LISTING_MS)])).catch(
    () => undefined,
  );
}
