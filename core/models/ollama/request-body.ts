import type { ModelConfig } from "../../config/schema.ts";
import { IMAGE_LEFT_OUT, seesImages } from "../abilities.ts";
import { asObject, type JsonObject, parseObject, wellFormed } from "../json.ts";
import type { AssistantMessage, ModelRequest, ToolMessage, UserMessage } from "../model.ts";
import { effortOf } from "../reasoning.ts";
import { samplingFields } from "../sampling.ts";
import type { Description } from "./describe.ts";

const LEVELS = {
  none: false,
  minimal: "low",
  low: "low",
  medium: "medium",
  high: "high",
  xhigh: "high",
  max: "high",
};

export function ollamaBody(
  config: ModelConfig,
  { window, abilities }: Description,
  vendor: string,
  request: ModelRequest,
): Uint8Array {
  const options = config.defaultCompletionOptions ?? {};
  const extra = config.requestOptions?.extraBodyProperties;
  const sees = abilities?.includes("vision") ?? seesImages(config);

  const messages = request.messages.map((message) => {
    if (message.role === "assistant") return assistantMessage(message, message.vendor === vendor);
    const call = message.role === "tool" ? { tool_name: message.name, tool_call_id: message.callId } : {};
    return { role: message.role, ...contentOf(message, sees), ...call };
  });
  const body = {
    model: config.model,
    stream: true,
    // By default Ollama drops the start of a long prompt without saying so. An error lets the task be shortened.
    truncate: false,
    shift: false,
    think: abilities?.includes("thinking") === false ? undefined : thinkOf(config),
    keep_alive: options.keepAlive,
    ...extra,
    options: {
      num_predict: options.maxTokens,
      ...samplingFields(config),
      ...asObject(extra?.options),
      num_ctx: window,
    },
    tools:
      request.tools.length > 0
        ? request.tools.map(({ name, description, parameters }) => ({
            type: "function",
            function: { name, description, parameters },
          }))
        : undefined,
    messages: request.system ? [{ role: "system", content: request.system }, ...messages] : messages,
  };
  return Buffer.from(JSON.stringify(body, wellFormed));
}

/** Many models know only on and off, so a level is sent only when the config names one. */
function thinkOf(config: ModelConfig): string | boolean | undefined {
  const effort = effortOf(config);
  if (!effort) return undefined;
  return config.defaultCompletionOptions?.reasoningEffort ? LEVELS[effort] : effort !== "none";
}

function contentOf({ text, images }: UserMessage | ToolMessage, sees: boolean): JsonObject {
  if (!images?.length) return { content: text };
  return sees
    ? { content: text, images: images.map(({ data }) => data) }
    : { content: `${text}\n${IMAGE_LEFT_OUT}` };
}

function assistantMessage({ parts }: AssistantMessage, isOwn: boolean): JsonObject {
  const said = (type: "text" | "reasoning") =>
    parts.map((part) => (part.type === type ? part.text : "")).join("");
  const calls = parts
    .filter((part) => part.type === "tool-call")
    .map(({ id, name, arguments: written }, index) => ({
      id,
      function: { index, name, arguments: parseObject(written) ?? {} },
    }));
  return {
    role: "assistant",
    content: said("text"),
    thinking: (isOwn && said("reasoning")) || undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
}
