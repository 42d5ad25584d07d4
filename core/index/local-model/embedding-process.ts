// The program of the embedding model's process. It is copied beside ONNX Runtime and run there, so it imports only types.
import { availableParallelism, constants, getPriority, setPriority } from "node:os";
import { dirname, join } from "node:path";
import type { EmbedJob, Order, Report } from "../../models/local/jobs.ts";

const PACKAGES = { runtime: "onnxruntime-node", tokenizers: "@huggingface/tokenizers" };
/** What the model's authors cut its input to. */
const MOST_TOKENS = 256;
const MOST_THREADS = 4;

interface Session {
  run(inputs: Record<string, unknown>): Promise<{ last_hidden_state: { data: Float32Array } }>;
}

interface Runtime {
  InferenceSession: { create(path: string, options: object): Promise<Session> };
  Tensor: new (type: "int64", data: BigInt64Array, shape: number[]) => unknown;
}

interface Tokenizers {
  Tokenizer: new (description: object, config: object) => { encode(text: string): { ids: number[] } };
}

const [modelPath = ""] = process.argv.slice(2);
const running = new Set<number>();
const loading = load();
loading.catch(() => {});

async function load() {
  setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  const { InferenceSession, Tensor }: Runtime = await import(PACKAGES.runtime);
  const { Tokenizer }: Tokenizers = await import(PACKAGES.tokenizers);
  const intraOpNumThreads = Math.max(1, Math.min(availableParallelism() >> 1, MOST_THREADS));
  return {
    session: await InferenceSession.create(modelPath, { intraOpNumThreads }),
    tokenizer: new Tokenizer(await Bun.file(join(dirname(modelPath), "tokenizer.json")).json(), {}),
    tensorOf: (values: number[]) =>
      new Tensor("int64", BigInt64Array.from(values, BigInt), [1, values.length]),
  };
}

/** The model knows prose. Without punctuation and joined names it ranks code better, in half the time. */
function asWords(text: string): string {
  return text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replace(/[^\p{L}\p{M}\p{N}]+/gu, " ");
}

/** One text at a time: padding would waste the gain of a batch, and a query can get in between. */
async function embed(text: string): Promise<number[]> {
  const { session, tokenizer, tensorOf } = await loading;
  const { ids } = tokenizer.encode(asWords(text));
  // The last token marks the end.
  ids.splice(MOST_TOKENS - 1, ids.length - MOST_TOKENS);
  const { last_hidden_state: states } = await session.run({
    input_ids: tensorOf(ids),
    attention_mask: tensorOf(ids.map(() => 1)),
    token_type_ids: tensorOf(ids.map(() => 0)),
  });

  const mean = new Array<number>(states.data.length / ids.length).fill(0);
  states.data.forEach((value, at) => {
    mean[at % mean.length] = (mean[at % mean.length] ?? 0) + value / ids.length;
  });
  return mean;
}

async function perform(id: number, { texts }: EmbedJob): Promise<Report> {
  const vectors: number[][] = [];
  for (const text of texts) {
    if (!running.has(id)) break;
    vectors.push(await embed(text));
    await new Promise((resolve) => setImmediate(resolve));
  }
  return { type: "done", cutOff: false, input: 0, output: 0, vectors };
}

process.on("message", async (order: Order<EmbedJob>) => {
  const { id } = order;
  if ("cancel" in order) return void running.delete(id);

  running.add(id);
  const report = await perform(id, order.job).catch(
    (error): Report => ({ type: "failed", message: `${error}` }),
  );
  running.delete(id);
  process.send?.({ id, report });
});
process.on("disconnect", () => process.exit());
