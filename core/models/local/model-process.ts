// The program of the model's process. It is copied beside node-llama-cpp and run there, so it imports only types.
import { availableParallelism } from "node:os";
import type { ChatItem, Job, Order, Report, Sampling } from "./jobs.ts";
import type { LlamaApi } from "./llama-api.ts";

const PACKAGE = "node-llama-cpp";
/** A prompt that leaves less than this for the reply is refused. */
const LEAST_REPLY_TOKENS = 128;

type Send = (report: Report) => void;

const [modelPath = "", wantedContext = ""] = process.argv.slice(2);
const running = new Map<number, AbortController>();
const loading = load();
let queue: Promise<unknown> = loading.catch(() => {});

async function load() {
  const { getLlama, LlamaChat, LlamaCompletion }: LlamaApi = await import(PACKAGE);
  const llama = await getLlama({
    build: "never",
    skipDownload: true,
    progressLogs: false,
    logLevel: "error",
  });
  // Its threads wait for each other by spinning, so one that has to share a core holds up all.
  llama.maxThreads = Math.max(1, Math.min(llama.cpuMathCores, availableParallelism() - 1));
  const model = await llama.loadModel({ modelPath });
  const max = Math.min(Number(wantedContext), model.trainContextSize);
  const context = await model.createContext({ contextSize: { max } });
  const contextSequence = context.getSequence();
  return {
    tokenizer: model.tokenizer,
    size: context.contextSize,
    chat: new LlamaChat({ contextSequence }),
    completion: new LlamaCompletion({ contextSequence }),
  };
}

function optionsOf({ stop, ...sampling }: Sampling, signal: AbortSignal) {
  // Code repeats itself, and the default penalty for that bends names and closing tags.
  return { ...sampling, customStopTriggers: stop, repeatPenalty: false as const, signal };
}

async function reply(
  items: ChatItem[],
  sampling: Sampling,
  send: Send,
  signal: AbortSignal,
): Promise<Report> {
  const { chat, tokenizer, size } = await loading;
  const chatHistory: ChatItem[] = [...items, { type: "model", response: [] }];
  const input = chat.chatWrapper.generateContextState({ chatHistory }).contextText.tokenize(tokenizer).length;
  // The library would drop the start of the conversation without saying so.
  if (input + LEAST_REPLY_TOKENS > size) {
    const message = `Its context length is ${size} tokens, and the request has ${input}.`;
    return { type: "failed", message, overflow: true };
  }

  let output = 0;
  const { metadata } = await chat.generateResponse(chatHistory, {
    ...optionsOf(sampling, signal),
    maxTokens: Math.min(sampling.maxTokens ?? size, size - input - 16),
    contextShift: { size: 1 },
    onResponseChunk({ segmentType, text, tokens }) {
      output += tokens.length;
      if (text) send({ type: segmentType === "thought" ? "reasoning" : "text", text });
    },
  });
  return { type: "done", cutOff: metadata.stopReason === "maxTokens", input, output };
}

async function perform(job: Job, send: Send, signal: AbortSignal): Promise<Report> {
  signal.throwIfAborted();
  if (job.type === "chat") return reply(job.history, job.sampling, send, signal);

  const { completion } = await loading;
  const onTextChunk = (text: string) => send({ type: "text", text });
  const options = { ...optionsOf(job.sampling, signal), onTextChunk };
  const { metadata } = await (job.suffix !== undefined && completion.infillSupported
    ? completion.generateInfillCompletionWithMeta(job.prefix, job.suffix, options)
    : completion.generateCompletionWithMeta(job.prefix, options));
  return { type: "done", cutOff: metadata.stopReason === "maxTokens", input: 0, output: 0 };
}

process.on("message", (order: Order) => {
  const { id } = order;
  if ("cancel" in order) return running.get(id)?.abort();

  const controller = new AbortController();
  const send: Send = (report) => void process.send?.({ id, report });
  running.set(id, controller);
  queue = queue
    .then(() => perform(order.job, send, controller.signal))
    .then(send, (error) =>
      send({ type: "failed", message: error instanceof Error ? error.message : `${error}` }),
    )
    .finally(() => running.delete(id));
});
process.on("disconnect", () => process.exit());
