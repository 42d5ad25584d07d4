import type { EventSourceMessage } from "eventsource-parser";
import { configuredWindow, seesImages } from "../abilities.ts";
import { endpointFor } from "../addresses.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { addressOf, notAModelFailure, streamFailure } from "../http/failures.ts";
import { postEvents } from "../http/post-events.ts";
import { asObjects, type JsonObject, parseObject } from "../json.ts";
import type { ModelEvent, ModelRequest } from "../model.ts";
import { ImagesRefusedError, TransientError } from "../model-errors.ts";
import type { Provider } from "../providers.ts";
import { Reply } from "./reply.ts";
import { bodyWriter } from "./request-body.ts";

/** Any server that speaks OpenAI's chat completions. */
export const openAiChat: Provider = async (config, context) => {
  const endpoint = await endpointFor(config, context, "chat/completions");
  const vendor = `openai-chat ${endpoint.url.hostname} ${config.model}`;
  const refusal = `images ${endpoint.url} ${config.model}`;
  let sees = seesImages(config) && !context.refusals?.has(refusal);
  let writeBody = bodyWriter(config, vendor, sees);

  async function* attempt(request: ModelRequest, signal: AbortSignal): AsyncGenerator<ModelEvent> {
    const reply = new Reply();
    yield* receive(endpoint, writeBody(request), reply, signal);
    yield* reply.flush();
    signal.throwIfAborted();
    yield reply.finish(vendor, request.messages);
  }

  /** An image stays in the history, so one screenshot would fail the task for good. */
  async function* withoutImagesIfRefused(
    request: ModelRequest,
    signal: AbortSignal,
  ): AsyncGenerator<ModelEvent> {
    try {
      yield* attempt(request, signal);
    } catch (error) {
      if (!(error instanceof ImagesRefusedError)) throw error;
      sees = false;
      context.refusals?.add(refusal);
      writeBody = bodyWriter(config, vendor, sees);
      yield { type: "retry", attempt: 1, delayMs: 0, reason: `${error.message} Images are left out.` };
      yield* attempt(request, signal);
    }
  }

  return {
    name: config.name,
    contextLength: configuredWindow(config),
    stream: (request, signal) => (sees ? withoutImagesIfRefused : attempt)(request, signal),
  };
};

async function* receive(
  endpoint: Endpoint,
  body: Uint8Array,
  reply: Reply,
  signal: AbortSignal,
): AsyncGenerator<ModelEvent> {
  let ended = false;
  try {
    for await (const received of postEvents(endpoint, body, signal)) {
      if (received.type === "waiting") {
        yield received;
      } else if (received.type === "document") {
        const completion = chunkOf(endpoint, { data: received.text });
        if (!completion.choices) throw notAModelFailure(endpoint, received.text);
        yield* reply.push(completion);
        ended = true;
      } else {
        for (const event of received.events) {
          signal.throwIfAborted();
          const data = event.data.trim();
          ended ||= data === "[DONE]";
          if (ended || data === "" || event.event === "ping") continue;
          for (const delta of reply.push(chunkOf(endpoint, event))) yield delta;
        }
      }
    }
  } catch (error) {
    // After the finish reason, all that can still be lost is the count of tokens.
    if (!(error instanceof TransientError && reply.finishReason)) throw error;
  }
  if (!ended && !reply.finishReason)
    throw new TransientError(`The reply from ${addressOf(endpoint)} was cut off.`);
}

function chunkOf(endpoint: Endpoint, { event, data }: EventSourceMessage): JsonObject {
  const chunk = parseObject(data);
  if (event === "error" || chunk?.error || chunk?.object === "error") throw streamFailure(endpoint, data);
  // To skip it could drop a piece from the middle of a file that the model is writing.
  if (!chunk)
    throw new TransientError(`${addressOf(endpoint)} sent a piece of its reply that is not valid JSON.`);

  const [choice] = asObjects(chunk.choices);
  if (
    choice?.error ||
    choice?.finish_reason === "error" ||
    choice?.finish_reason === "insufficient_system_resource"
  ) {
    throw streamFailure(
      endpoint,
      JSON.stringify({ error: choice.error ?? `finish reason ${choice.finish_reason}` }),
    );
  }
  return chunk;
}
