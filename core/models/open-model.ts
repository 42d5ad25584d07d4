import type { LoadedConfig } from "../config/load-config.ts";
import type { ModelConfig } from "../config/schema.ts";
import { messageOf, UserError } from "../errors.ts";
import { chooseForRole, chooseModel, type Role, withEveryModel } from "./choose-model.ts";
import type { Model } from "./model.ts";
import { presetOf } from "./presets.ts";
import { withCostAndWindow } from "./prices/cost.ts";
import { providers } from "./providers.ts";
import { withRetry } from "./retry.ts";
import { settle } from "./settle.ts";
import { withTextCalls } from "./text-calls.ts";

/** Opens the model of that name, or the first chat model. `signal` ends the opening, and not the model. */
export async function openModel(loaded: LoadedConfig, name?: string, signal?: AbortSignal): Promise<Model> {
  const all = await withEveryModel(loaded, signal);
  return openEntry(all, chooseModel(all, name), signal);
}

/** Opens the model for a role, or else the chat model: `chatModel` if it is given, or the first. */
export async function openModelFor(
  loaded: LoadedConfig,
  role: Role,
  chatModel?: string,
  signal?: AbortSignal,
): Promise<Model> {
  const all = await withEveryModel(loaded, signal);
  return openEntry(all, chooseForRole(all, role, chatModel), signal);
}

async function openEntry(loaded: LoadedConfig, entry: ModelConfig, signal?: AbortSignal): Promise<Model> {
  const model = await openOnce(loaded, entry, signal);
  if (!entry.fallbacks?.length) return withRetry(model);

  const fallbacks = entry.fallbacks.map((name) => {
    try {
      const fallback = chooseModel(loaded, name);
      return { name: fallback.name, open: (later: AbortSignal) => openOnce(loaded, fallback, later) };
    } catch (error) {
      throw new UserError("config", `The fallbacks of model "${entry.name}" are wrong. ${messageOf(error)}`);
    }
  });
  return (await import("./fallbacks.ts")).withFallbacks(model, fallbacks);
}

/** A model that tries each request once. */
export async function openOnce(
  loaded: LoadedConfig,
  entry: ModelConfig,
  signal = new AbortController().signal,
): Promise<Model> {
  const { config, context } = settle(loaded, entry);
  const provider = await providers.get(presetOf(config.provider)?.wire ?? config.provider)?.();
  if (!provider) {
    throw new UserError(
      "config",
      `${loaded.path}: model "${config.name}" has the provider "${config.provider}", which Axle cannot chat with. ` +
        'For any server that speaks chat completions, set "provider: openai" and its "apiBase".',
    );
  }
  const model = await withCostAndWindow(await provider(config, context, signal), config, context, signal);
  // Else a question that was cut short would pass for one that the server could not answer.
  signal.throwIfAborted();
  return withTextCalls({ ...model, instructions: instructionsOf(config) }, config, loaded.refusals);
}

/** Continue keeps `baseSystemMessage` for a mode without tools. Axle has none, so there it serves both. */
function instructionsOf({ chatOptions: options = {} }: ModelConfig): Model["instructions"] {
  const orBase = (own?: string | null) => (own ?? options.baseSystemMessage)?.trim() || undefined;
  return { act: orBase(options.baseAgentSystemMessage), plan: orBase(options.basePlanSystemMessage) };
}
