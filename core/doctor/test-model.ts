import type { LoadedConfig } from "../config/load-config.ts";
import { maskText } from "../config/mask.ts";
import type { ModelConfig } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { chooseModel } from "../models/choose-model.ts";
import { listModels } from "../models/list-models.ts";
import { openOnce } from "../models/open-model.ts";
import { openEmbedder } from "../models/retrieval/embedder.ts";
import { openReranker } from "../models/retrieval/reranker.ts";

/** A local server may first have to load the model. */
const TIMEOUT_MS = 90_000;

/** Sends one short request, with no fallback, and says how it went. */
export async function testModel(loaded: LoadedConfig, name: string | undefined, cancelled: AbortSignal) {
  const timeout = AbortSignal.timeout(TIMEOUT_MS);
  const done = new AbortController();
  const signal = AbortSignal.any([cancelled, timeout, done.signal]);
  try {
    return { ok: true, message: await exercise(loaded, chooseModel(loaded, name), signal) };
  } catch (error) {
    cancelled.throwIfAborted();
    const silence = `No answer in ${TIMEOUT_MS / 1000} s. Check the address, or try again once the model has loaded.`;
    return { ok: false, message: timeout.aborted ? silence : maskText(messageOf(error), loaded.secrets) };
  } finally {
    done.abort();
  }
}

async function exercise(loaded: LoadedConfig, entry: ModelConfig, signal: AbortSignal): Promise<string> {
  const { name, model, roles } = entry;
  // A model that only completes code may refuse a chat.
  if (model === "AUTODETECT" || roles.every((role) => role === "autocomplete")) {
    const { length } = await listModels(loaded, entry, signal);
    return `The server answers, and has ${length} ${length === 1 ? "model" : "models"}.`;
  }

  const started = performance.now();
  if (roles.some((role) => !["embed", "rerank", "autocomplete"].includes(role))) {
    const request = {
      system: "Be brief.",
      messages: [{ role: "user", text: "Say OK." }],
      tools: [],
    } as const;
    for await (const { type } of (await openOnce(loaded, entry, signal)).stream(request, signal)) {
      if (type !== "waiting") break;
    }
  } else if (roles.includes("embed")) {
    await (await openEmbedder(loaded, name))?.embed(["A test."], "query", signal);
  } else {
    await (await openReranker(loaded, name))?.rerank("test", ["A test."], signal);
  }
  return `${model} answered in ${Math.round(performance.now() - started)} ms.`;
}
