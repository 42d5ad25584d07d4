import type { ModelConfig } from "../../config/schema.ts";
import { endpointFor, wireName } from "../addresses.ts";
import { below } from "../http/endpoint.ts";
import { requestJson } from "../http/request-json.ts";
import { asObject, asObjects } from "../json.ts";
import { presetOf } from "../presets.ts";
import type { ProviderContext } from "../providers.ts";
import { atCohere } from "./entry-for.ts";

/** Many models embed a question differently from the text that answers it. */
export type Purpose = "chunk" | "query";

interface EmbeddingWire {
  batchSize: number;
  /** The vectors as they came, in the order of the texts. */
  send(texts: string[], purpose: Purpose, signal: AbortSignal): Promise<unknown[]>;
}

type Open = (config: ModelConfig, context: ProviderContext) => Promise<EmbeddingWire>;

const GOOGLE_TASKS = { chunk: "RETRIEVAL_DOCUMENT", query: "RETRIEVAL_QUERY" };

export const embeddingWire: Open = (config, context) => {
  const wires: Record<string, Open | undefined> = { ollama, gemini, vertex, bedrock, cohere };
  const wire = config.provider === "cohere" ? "cohere" : (presetOf(config.provider)?.wire ?? "");
  return (wires[wire] ?? openAi)(config, context);
};

/** Voyage differs only in taking the purpose. */
const openAi: Open = async (config, context) => {
  const endpoint = await endpointFor(config, context, "embeddings");
  return {
    // Alibaba refuses more than ten texts at once.
    batchSize: config.provider === "alibaba" || endpoint.url.hostname.startsWith("dashscope") ? 10 : 64,
    async send(input, purpose, signal) {
      const kind = config.provider === "voyage" && { input_type: purpose === "query" ? "query" : "document" };
      const body = { model: wireName(config), input, ...kind, ...extraOf(config) };
      return asObjects((await requestJson(endpoint, body, signal)).data)
        .sort((a, b) => Number(a.index) - Number(b.index))
        .map(({ embedding }) => embedding);
    },
  };
};

const ollama: Open = async (config, context) => {
  const endpoint = await endpointFor(config, context, "api/embed");
  return {
    batchSize: 32,
    async send(input, _, signal) {
      const body = {
        model: config.model,
        input,
        keep_alive: config.defaultCompletionOptions?.keepAlive,
        ...extraOf(config),
      };
      return listOf((await requestJson(endpoint, body, signal)).embeddings);
    },
  };
};

const cohere: Open = async (config, context) => {
  const endpoint = await endpointFor(atCohere(config), context, "embed");
  return {
    batchSize: 96,
    async send(texts, purpose, signal) {
      const input_type = purpose === "query" ? "search_query" : "search_document";
      const body = { model: config.model, texts, input_type, embedding_types: ["float"], ...extraOf(config) };
      return listOf(asObject((await requestJson(endpoint, body, signal)).embeddings)?.float);
    },
  };
};

const gemini: Open = async (config, context) => {
  const model = `models/${config.model.replace(/^models\//, "")}`;
  const endpoint = await endpointFor(config, context, `${model}:batchEmbedContents`);
  return {
    batchSize: 100,
    async send(texts, purpose, signal) {
      const shared = { model, taskType: GOOGLE_TASKS[purpose], ...extraOf(config) };
      const requests = texts.map((text) => ({ ...shared, content: { parts: [{ text }] } }));
      return asObjects((await requestJson(endpoint, { requests }, signal)).embeddings).map(
        ({ values }) => values,
      );
    },
  };
};

const vertex: Open = async (config, context) => {
  const { endpoint, authorize } = await (await import("../sdk/vertex.ts")).openVertex(config, context);
  const url = below(endpoint.url, `publishers/google/models/${config.model}:predict`);
  return {
    // The lowest limits of any region.
    batchSize: config.model.startsWith("gemini") ? 1 : 5,
    async send(texts, purpose, signal) {
      const headers = new Headers([...((await authorize?.()) ?? []), ...endpoint.headers]);
      const instances = texts.map((content) => ({ content, task_type: GOOGLE_TASKS[purpose] }));
      const answer = await requestJson(
        { ...endpoint, url, headers },
        { instances, ...extraOf(config) },
        signal,
      );
      return asObjects(answer.predictions).map(({ embeddings }) => asObject(embeddings)?.values);
    },
  };
};

const bedrock: Open = async (config, context) => {
  const { service, call } = await (await import("../sdk/bedrock.ts")).openBedrock(config, context);
  const model = service.embeddingModel(config.model);
  return {
    batchSize: (await model.maxEmbeddingsPerCall) ?? 1,
    async send(values, purpose, signal) {
      const providerOptions = {
        amazonBedrock: { inputType: purpose === "query" ? "search_query" : "search_document" },
      };
      return (await call((abortSignal) => model.doEmbed({ values, abortSignal, providerOptions }), signal))
        .embeddings;
    },
  };
};

function extraOf(config: ModelConfig): object | undefined {
  return config.requestOptions?.extraBodyProperties;
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
