import type {
  LanguageModelV4,
  LanguageModelV4CallOptions,
  LanguageModelV4StreamPart,
} from "@ai-sdk/provider";
import { configuredWindow, seesImages } from "../abilities.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { addressOf, streamFailure } from "../http/failures.ts";
import { Silence } from "../http/silence.ts";
import type { AssistantMessage, Message, Model, ModelEvent, ModelRequest } from "../model.ts";
import { StaleThoughtsError, TransientError } from "../model-errors.ts";
import { effortOf } from "../reasoning.ts";
import { type PromptRules, promptOf } from "./prompt.ts";
import { type Ending, SdkReply } from "./reply.ts";
import { sdkFailure } from "./transport.ts";

/** What sets one vendor apart, beyond its package. */
export interface Dialect {
  wire: string;
  language: LanguageModelV4;
  /** Runs before each request. */
  prepare?(): Promise<unknown>;
  /** Reads an event of the vendor's that the package passes over. */
  translate?(event: unknown): LanguageModelV4StreamPart | undefined;
  cache?: PromptRules["cache"];
  /** Goes over the settings that all vendors share. */
  options(request: ModelRequest, isOwn: PromptRules["isOwn"]): Partial<LanguageModelV4CallOptions>;
}

/** Puts an @ai-sdk language model behind `Model`. */
export function sdkModel(endpoint: Endpoint, dialect: Dialect): Model {
  const { config } = endpoint;
  const vendor = `${dialect.wire} ${endpoint.url.hostname} ${config.model}`;
  const refused = new WeakSet<Message>();
  const isOwn = (message: AssistantMessage) => message.vendor === vendor && !refused.has(message);

  async function* attempt(request: ModelRequest, signal: AbortSignal): AsyncGenerator<ModelEvent> {
    const { maxTokens, temperature, topP, topK, presencePenalty, frequencyPenalty, stop } =
      config.defaultCompletionOptions ?? {};
    const options: LanguageModelV4CallOptions = {
      prompt: promptOf(request, { isOwn, seesImages: seesImages(config), cache: dialect.cache }),
      tools: request.tools.map(({ name, description, parameters }) => ({
        type: "function",
        name,
        description,
        inputSchema: parameters,
      })),
      maxOutputTokens: maxTokens,
      temperature,
      topP,
      topK,
      presencePenalty,
      frequencyPenalty,
      stopSequences: stop,
      reasoning: effortOf(config),
      ...dialect.options(request, isOwn),
    };
    const reply = new SdkReply();
    const ending = yield* receive(endpoint, dialect, options, reply, signal);
    yield reply.finish(ending, vendor, request.messages);
  }

  return {
    name: config.name,
    contextLength: configuredWindow(config),
    async *stream(request, signal) {
      try {
        yield* attempt(request, signal);
      } catch (error) {
        // Signatures go stale with another account or a shortened history, and would fail the task for good.
        const signed = request.messages.filter((message) => message.role === "assistant" && isOwn(message));
        if (!(error instanceof StaleThoughtsError) || signed.length === 0) throw error;
        for (const message of signed) refused.add(message);
        yield {
          type: "retry",
          attempt: 1,
          delayMs: 0,
          reason: `${error.message} Earlier thinking is left out.`,
        };
        yield* attempt(request, signal);
      }
    },
  };
}

async function* receive(
  endpoint: Endpoint,
  { language, prepare, translate }: Dialect,
  options: LanguageModelV4CallOptions,
  reply: SdkReply,
  signal: AbortSignal,
): AsyncGenerator<ModelEvent, Ending> {
  signal.throwIfAborted();
  const connection = new AbortController();
  // Credentials can take long to come, and their libraries take no signal.
  const cancelled = Promise.withResolvers<never>();
  const cancel = () => {
    cancelled.reject(signal.reason);
    connection.abort();
  };
  signal.addEventListener("abort", cancel);

  let ending: Ending | undefined;
  try {
    const silence = new Silence(endpoint);
    const started = Promise.resolve(prepare?.()).then(() =>
      language.doStream({ ...options, abortSignal: connection.signal }),
    );
    const reader = (yield* silence.during(Promise.race([started, cancelled.promise]))).stream.getReader();
    for (;;) {
      const { done, value } = yield* silence.during(reader.read());
      signal.throwIfAborted();
      if (done) break;
      if (value.type === "error") throw value.error;
      if (value.type === "finish") ending = value;
      const delta = reply.push((value.type === "raw" && translate?.(value.rawValue)) || value);
      if (delta) yield delta;
      if (value.type !== "stream-start") silence.break();
    }
  } catch (error) {
    signal.throwIfAborted();
    throw sdkFailure(endpoint, error);
  } finally {
    signal.removeEventListener("abort", cancel);
    connection.abort();
  }

  const { unified, raw } = ending?.finishReason ?? {};
  if (unified === "error") throw streamFailure(endpoint, JSON.stringify({ error: `finish reason ${raw}` }));
  // The packages end a broken stream with a finish of their own, which has no reason from the vendor.
  if (!ending || unified === "interrupted" || (unified === "other" && !raw))
    throw new TransientError(`The reply from ${addressOf(endpoint)} was cut off.`);
  return ending;
}
