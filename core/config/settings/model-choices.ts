import type { Discovered, ModelDraft, ProviderInfo } from "../../../protocol/methods/config.ts";
import { testModel } from "../../doctor/test-model.ts";
import { messageOf, UserError } from "../../errors.ts";
import { listModels } from "../../models/list-models.ts";
import { presets } from "../../models/presets.ts";
import { discover } from "../discovery/discover.ts";
import { rankModels } from "../discovery/rank-models.ts";
import type { LiveConfig } from "../live-config.ts";
import { maskText } from "../mask.ts";
import { lookUp } from "../variables.ts";
import { loadDraft } from "./draft.ts";

export async function listProviders(live: LiveConfig): Promise<ProviderInfo[]> {
  const names = presets.flatMap(({ keyVariables }) => keyVariables);
  const { values } = await lookUp(names, live.source(), "user");
  return presets.map(({ id, title, apiBase, local, wire, needs = [], keyVariables }) => ({
    id,
    title,
    apiBase,
    local,
    needs,
    chats: wire !== undefined,
    takesKey: local || keyVariables.length > 0,
    keyVariable: keyVariables.find((name) => values.has(name)),
  }));
}

export async function discoverNow(live: LiveConfig): Promise<Discovered[]> {
  const found = await discover(await live.get(), live.source());
  // What stands in for a missing config may be out of date by now.
  live.refresh();
  return found.map(({ server: { provider, apiBase }, keyVariable, models, problem }) => ({
    provider,
    apiBase: apiBase && maskText(apiBase, []),
    keyVariable,
    models,
    problem,
  }));
}

export async function availableModels(
  live: LiveConfig,
  draft: ModelDraft,
  signal: AbortSignal,
): Promise<string[]> {
  const loaded = await loadDraft(live, { ...draft, name: draft.name || draft.provider, model: "any" });
  const [server] = loaded.config.models;
  const kinds: string[] = draft.roles.map((role) => (role === "embed" || role === "rerank" ? role : "chat"));
  if (!server) return [];
  const listed = await listModels(loaded, server, signal).catch((error) => {
    throw new UserError("model", inWordsOfForm(messageOf(error), loaded.path));
  });
  return rankModels(listed.filter(({ kind }) => kinds.includes(kind)).map(({ id }) => id));
}

export async function testDraft(live: LiveConfig, draft: ModelDraft, signal: AbortSignal) {
  const loaded = await loadDraft(live, draft);
  const { ok, message } = await testModel(loaded, loaded.config.models[0]?.name, signal);
  return { ok, message: inWordsOfForm(message, loaded.path) };
}

/** Providers' advice sends the reader to the config file, where a draft is not yet, and names its keys. */
function inWordsOfForm(message: string, path: string): string {
  return message
    .replaceAll(` in ${path}`, "")
    .replaceAll(`${path}: m`, "M")
    .replace(/the apiBase of model "[^"]*"/g, "the address")
    .replace(/the apiKey of model "[^"]*"/g, "the API key");
}
