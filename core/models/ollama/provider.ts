import { configuredWindow } from "../abilities.ts";
import { endpointFor } from "../addresses.ts";
import type { Endpoint } from "../http/endpoint.ts";
import { addressOf, notAModelFailure, streamFailure } from "../http/failures.ts";
import { postEvents } from "../http/post-events.ts";
import { asObject, asObjects, type JsonObject, parseObject } from "../json.ts";
import { TransientError } from "../model-errors.ts";
import { Reply } from "../openai-chat/reply.ts";
import type { Provider } from "../providers.ts";
import { describeModel } from "./describe.ts";
import { ollamaBody } from "./request-body.ts";

const OPENING_MS = 3000;

/** Ollama's own API. Its chat-completions route has no way to set the window. */
export const ollama: Provider = async (config, context, opening) => {
  const endpoint = await endpointFor(config, context, "api/chat");
  const vendor = `ollama ${endpoint.url.hostname} ${config.model}`;
  // A server that is down is reported by the first request, which can be retried or fall back.
  const briefly = AbortSignal.any([opening, AbortSignal.timeout(OPENING_MS)]);
  let description = await describeModel(config, context, briefly).catch(() => undefined);

  return {
    name: config.name,
    contextLength: description?.window ?? configuredWindow(config),
    async *stream(request, signal) {
      description ??= await describeModel(config, context, signal);
      const body = ollamaBody(config, description, vendor, request);
      const reply = new Reply();
      const read = chunkReader(endpoint);

      for await (const received of postEvents(endpoint, body, signal, { framing: "lines" })) {
        if (received.type === "waiting") yield received;
        if (received.type !== "events") continue;
        for (const { data } of received.events) {
          signal.throwIfAborted();
          for (const delta of reply.push(read(data))) yield delta;
        }
      }
      if (!reply.finishReason) throw new TransientError(`The reply from ${addressOf(endpoint)} was cut off.`);
      yield* reply.flush();
      yield { ...reply.finish(vendor, request.messages), cost: description.isHosted ? undefined : 0 };
    },
  };
};

/** Reads each line as a chunk of chat completions, so that one assembler serves both. */
function chunkReader(endpoint: Endpoint): (line: string) => JsonObject {
  let calls = 0;
  return (line) => {
    const chunk = parseObject(line);
    if (!chunk && !line.startsWith("{")) throw notAModelFailure(endpoint, line);
    if (!chunk) throw new TransientError(`The reply from ${addressOf(endpoint)} was cut off.`);
    if (chunk.error) throw streamFailure(endpoint, line);

    const { content, thinking, tool_calls } = asObject(chunk.message) ?? {};
    // Each call comes whole, and older servers number none of them.
    const delta = {
      content,
      reasoning: thinking,
      tool_calls: asObjects(tool_calls).map((call) => ({ ...call, index: calls++ })),
    };
    if (!chunk.done) return { choices: [{ delta }] };
    return {
      choices: [{ delta, finish_reason: chunk.done_reason || "stop" }],
      usage: { prompt_tokens: chunk.prompt_eval_count, completion_tokens: chunk.eval_count },
    };
  };
}
