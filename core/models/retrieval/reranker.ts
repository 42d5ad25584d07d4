import type { LoadedConfig } from "../../config/load-config.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { redact } from "../../redact.ts";
import { endpointFor } from "../addresses.ts";
import { requestJson } from "../http/request-json.ts";
import { asObjects } from "../json.ts";
import type { ProviderContext } from "../providers.ts";
import { settle } from "../settle.ts";
import { atCohere, entryFor } from "./entry-for.ts";
import { sendFitting } from "./fit-texts.ts";

const BATCH_SIZE = 100;

export interface Reranker {
  name: string;
  /** A score for each document, in the documents' order. Higher is better; the scale is the model's own. */
  rerank(query: string, documents: readonly string[], signal: AbortSignal): Promise<number[]>;
}

type Send = (query: string, documents: string[], signal: AbortSignal) => Promise<Map<unknown, unknown>>;

/** The model of that name, or the first with the `rerank` role. Undefined when there is none. */
export async function openReranker(loaded: LoadedConfig, name?: string): Promise<Reranker | undefined> {
  const entry = await entryFor(loaded, "rerank", name);
  if (!entry) return undefined;
  const { config, context } = settle(loaded, entry);
  const send = await (config.provider === "bedrock" ? bedrock : common)(config, context);
  const clean = (text: string) => redact(text, context.secrets) || " ";

  return {
    name: config.name,
    async rerank(query, documents, signal) {
      const scores: number[] = [];
      for (let start = 0; start < documents.length; start += BATCH_SIZE) {
        const batch = documents.slice(start, start + BATCH_SIZE).map(clean);
        // A query and a document share one window.
        const byIndex = await sendFitting(
          config.name,
          [clean(query), ...batch],
          ([asked = "", ...cut]) => send(asked, cut, signal),
          signal,
        );
        for (const index of batch.keys()) {
          const score = byIndex.get(index);
          if (typeof score !== "number") {
            const advice = `Check that "${config.model}" is a reranking model.`;
            throw new UserError("model", `"${config.name}" did not score every document. ${advice}`);
          }
          scores.push(score);
        }
      }
      return scores;
    },
  };
}

/** Cohere's request, which Voyage, Jina, vLLM, llama.cpp and LiteLLM take too. */
async function common(config: ModelConfig, context: ProviderContext): Promise<Send> {
  const endpoint = await endpointFor(
    config.provider === "cohere" ? atCohere(config) : config,
    context,
    "rerank",
  );
  return async (query, documents, signal) => {
    const body = { model: config.model, query, documents, ...config.requestOptions?.extraBodyProperties };
    const { results, data } = await requestJson(endpoint, body, signal);
    return new Map(
      asObjects(results ?? data).map((result) => [result.index, result.relevance_score ?? result.score]),
    );
  };
}

async function bedrock(config: ModelConfig, context: ProviderContext): Promise<Send> {
  const { service, call } = await (await import("../sdk/bedrock.ts")).openBedrock(
    config,
    context,
    "bedrock-agent-runtime",
  );
  const model = service.rerankingModel(config.model);
  return async (query, values, signal) => {
    const request = { query, documents: { type: "text" as const, values }, topN: values.length };
    const { ranking } = await call((abortSignal) => model.doRerank({ ...request, abortSignal }), signal);
    return new Map(ranking.map(({ index, relevanceScore }) => [index, relevanceScore]));
  };
}
