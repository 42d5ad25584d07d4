import { axleHome } from "../../config/home.ts";
import type { LoadedConfig } from "../../config/load-config.ts";
import { UserError } from "../../errors.ts";
import { redact } from "../../redact.ts";
import { settle } from "../settle.ts";
import { embeddingWire, type Purpose } from "./embedding-wires.ts";
import { entryFor } from "./entry-for.ts";
import { sendFitting } from "./fit-texts.ts";

/** About 60,000 tokens, which is under every vendor's limit for one request. */
const MAX_BATCH_CHARACTERS = 200_000;

export interface Embedder {
  name: string;
  /** Vectors can be compared only with others of the same id. */
  id: string;
  /** The longest text that the config allows, in tokens. */
  maxChunkSize?: number;
  /** A vector for each text, in order. Any number of texts will do: they are sent in batches, with retries. */
  embed(texts: readonly string[], purpose: Purpose, signal: AbortSignal): Promise<Float32Array[]>;
}

/** The model of that name, or the first with the `embed` role. Undefined when there is none. */
export async function openEmbedder(loaded: LoadedConfig, name?: string): Promise<Embedder | undefined> {
  const entry = await entryFor(loaded, "embed", name);
  if (!entry) return undefined;
  if (entry.provider === "transformers.js")
    return (await import("../../index/local-model/embedder.ts")).localEmbedder(axleHome(), entry.name);

  const { config, context } = settle(loaded, entry);
  const wire = await embeddingWire(config, context);
  const {
    maxBatchSize = wire.batchSize,
    maxChunkSize,
    embeddingPrefixes: prefixes,
  } = config.embedOptions ?? {};

  return {
    name: config.name,
    id: JSON.stringify([
      config.provider,
      config.model,
      prefixes?.chunk,
      config.requestOptions?.extraBodyProperties,
    ]),
    maxChunkSize,
    async embed(texts, purpose, signal) {
      // An empty text fails its whole batch.
      const inputs = texts.map((text) => (prefixes?.[purpose] ?? "") + redact(text, context.secrets) || " ");
      const vectors: Float32Array[] = [];
      for (const batch of batchesOf(inputs, maxBatchSize)) {
        const answer = await sendFitting(
          config.name,
          batch,
          (cut) => wire.send(cut, purpose, signal),
          signal,
        );
        const size = vectors[0]?.length ?? (answer[0] as unknown[] | undefined)?.length;
        if (answer.length !== batch.length || !answer.every((vector) => isVector(vector, size))) {
          const fault = `"${config.name}" did not answer with one vector for each text, all of one size.`;
          throw new UserError("model", `${fault} Check that "${config.model}" is an embedding model.`);
        }
        vectors.push(...answer.map((vector) => Float32Array.from(vector)));
      }
      return vectors;
    },
  };
}

function isVector(value: unknown, size: number | undefined): value is number[] {
  return Array.isArray(value) && value.length > 0 && value.length === size && value.every(Number.isFinite);
}

function* batchesOf(texts: string[], most: number): Generator<string[]> {
  let batch: string[] = [];
  let characters = 0;
  for (const text of texts) {
    if (batch.length >= most || (batch.length > 0 && characters + text.length > MAX_BATCH_CHARACTERS)) {
      yield batch;
      batch = [];
      characters = 0;
    }
    batch.push(text);
    characters += text.length;
  }
  if (batch.length > 0) yield batch;
}
