import type { LoadedConfig } from "../config/load-config.ts";
import { maskText } from "../config/mask.ts";
import type { ModelConfig } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { chooseModel } from "../models/choose-model.ts";
import { listModels } from "../models/list-models.ts";
import { openModel } from "../models/open-model.ts";

/** A local server may first have to load the model. */
const TIMEOUT_MS = 90_000;

/** Sends one short request, with no retry and no fallback, and says how it went. */
export async function testModel(loaded: LoadedConfig, name: string | undefined, cancelled: AbortSignal) {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  const done = new AbortController();
  const signal = AbortSignal.any([cancelled, timeout, done.signal]);
  try {
    const entry = { ...chooseModel(loaded, name), fallbacks: undefined };
    const alone = { ...loaded, config: { ...loaded.config, models: [entry] } };
    return { ok: true, message: await exercise(alone, entry, signal) };
  } catch (error) {
    cancelled.throwIfAborted();
    const silence = `No answer in ${TIMEOUT_MS / 1000} s. Check the address, or try again once the model has loaded.`;
    return { ok: false, message: timeout.aborted ? silence : maskText(messageOf(error), loaded.secrets) };
  } finally {
    done.abort();
  }
}

async function exercise(loaded: LoadedConfig, entry: ModelConfig, signal: AbortSignal): Promise<string> {
  const chats = entry.roles.some((role) => !["embed", "rerank", "autocomplete"].includes(role));
  if (entry.model === "AUTODETECT" || !chats) {
    const { length } = await listModels(loaded, entry, signal);
    return `The server answers, and has ${length} ${length === 1 ? "model" : "models"}.`;
  }

  const started = performance.now();
  const model = await openModel(loaded, entry.name);
  const request = { system: "Be brief.", messages: [{ role: "user", text: "Say OK." }], tools: [] } as const;
  for await (const event of model.stream(request, signal)) {
    if (event.type === "retry") throw new Error(event.reason);
    if (event.type !== "waiting") break;
  }
  return `${entry.model} answered in ${((performance.now() - started) / 1000).toFixed(1)} s.`;
}
