import type { Image } from "../../../protocol/items.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { asObject, asText, type JsonObject, parseObject } from "../json.ts";
import type { AssistantMessage, Message, ModelRequest, ToolCall, ToolMessage } from "../model.ts";

const END = Buffer.from("]}");

/**
 * Writes request bodies. The messages come last, so each body extends the one before, and each message is
 * serialised once. The bytes are valid until the next call; `fetch` copies them when it is called.
 */
export function bodyWriter(
  config: ModelConfig,
  url: URL,
  vendor: string,
): (request: ModelRequest) => Uint8Array {
  const settings = settingsOf(config, url);
  const seesImages = config.capabilities?.includes("image_input") ?? true;
  const messageBytes = memoize((message: Message) => element(wireMessage(message, vendor, seesImages)));
  const imageBytes = memoize(({ name, images }: ToolMessage) =>
    element({ role: "user", content: contentOf(`From ${name}:`, images, true) }),
  );
  // Reused, since a fresh copy of a long history at each step piles up faster than it is collected.
  let buffer = Buffer.alloc(0);

  return ({ system, messages, tools }) => {
    const functions = tools.map(({ name, description, parameters }) => ({
      type: "function",
      function: { name, description, parameters },
    }));
    const head = JSON.stringify({
      ...settings,
      tools: tools.length > 0 ? functions : undefined,
      messages: [],
    });
    const elements = system ? [element({ role: "system", content: system })] : [];

    // A result cannot hold an image, and nothing may come between the results of one reply.
    const images: Buffer[] = [];
    for (const message of messages) {
      if (message.role !== "tool") elements.push(...images.splice(0));
      else if (seesImages && message.images?.length) images.push(imageBytes(message));
      const bytes = messageBytes(message);
      if (bytes.length > 0) elements.push(bytes);
    }
    elements.push(...images);
    if (elements[0]) elements[0] = elements[0].subarray(",".length);

    const pieces = [Buffer.from(head.slice(0, -END.length)), ...elements, END];
    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (size > buffer.length) buffer = Buffer.allocUnsafe(size * 2);
    let offset = 0;
    for (const piece of pieces) {
      buffer.set(piece, offset);
      offset += piece.length;
    }
    return buffer.subarray(0, size);
  };
}

function memoize<Key extends object>(make: (key: Key) => Buffer): (key: Key) => Buffer {
  const cache = new WeakMap<Key, Buffer>();
  return (key) => {
    let bytes = cache.get(key);
    if (!bytes) {
      bytes = make(key);
      cache.set(key, bytes);
    }
    return bytes;
  };
}

function element(message: JsonObject | undefined): Buffer {
  // Half of a surrogate pair, left by cutting a text short, makes strict servers refuse the whole request.
  const wellFormed = (_: string, value: unknown) =>
    typeof value === "string" ? value.toWellFormed() : value;
  return Buffer.from(message ? `,${JSON.stringify(message, wellFormed)}` : "");
}

function settingsOf(config: ModelConfig, url: URL): JsonObject {
  const options = config.defaultCompletionOptions ?? {};
  const extra = config.requestOptions?.extraBodyProperties;
  const stream = extra?.stream ?? options.stream ?? true;
  // OpenAI's reasoning models refuse the older name, and many other servers know only that one.
  const limitName = url.hostname === "api.openai.com" ? "max_completion_tokens" : "max_tokens";
  const settings = {
    model: config.model,
    stream,
    stream_options: stream ? { include_usage: true } : undefined,
    [limitName]: options.maxTokens,
    temperature: options.temperature,
    top_p: options.topP,
    top_k: options.topK,
    min_p: options.minP,
    presence_penalty: options.presencePenalty,
    frequency_penalty: options.frequencyPenalty,
    stop: options.stop,
    ...extra,
  };
  return Object.fromEntries(
    Object.entries(settings).filter(([key, value]) => value != null && key !== "messages" && key !== "tools"),
  );
}

function wireMessage(message: Message, vendor: string, seesImages: boolean): JsonObject | undefined {
  switch (message.role) {
    case "user":
      return { role: "user", content: contentOf(message.text, message.images, seesImages) };
    case "assistant":
      return assistantMessage(message, message.vendor === vendor);
    case "tool": {
      const content = seesImages ? message.text : contentOf(message.text, message.images, false);
      return { role: "tool", tool_call_id: message.callId, content: content || "(no output)" };
    }
  }
}

function contentOf(text: string, images: Image[] | undefined, seesImages: boolean): string | JsonObject[] {
  if (!images?.length) return text;
  if (!seesImages) return `${text}\n[An image is left out: this model takes only text.]`;
  return [
    ...(text ? [{ type: "text", text }] : []),
    ...images.map(({ mediaType, data }) => ({
      type: "image_url",
      image_url: { url: `data:${mediaType};base64,${data}` },
    })),
  ];
}

function assistantMessage({ parts }: AssistantMessage, isOwn: boolean): JsonObject | undefined {
  const text = parts.map((part) => (part.type === "text" ? part.text : "")).join("");
  const calls = parts.filter((part) => part.type === "tool-call");
  // Several vendors refuse an empty message.
  if (calls.length === 0 && !text) return undefined;

  const message: JsonObject = { role: "assistant", content: text || null };
  // Thoughts go back in the field in which they came. DeepSeek refuses a history without them.
  const reasoning = isOwn ? parts.find((part) => part.type === "reasoning") : undefined;
  const field = asText(reasoning?.vendorData?.field);
  if (reasoning?.vendorData?.details) message.reasoning_details = reasoning.vendorData.details;
  else if (field) message[field] = reasoning?.text;
  if (calls.length > 0) message.tool_calls = calls.map((call) => wireCall(call, isOwn));
  return message;
}

function wireCall(call: ToolCall, isOwn: boolean): JsonObject {
  return {
    id: call.id,
    type: "function",
    // Servers parse past arguments for their chat template, so broken ones would fail every later request.
    function: {
      name: call.name || "unnamed",
      arguments: parseObject(call.arguments) ? call.arguments : "{}",
    },
    extra_content: isOwn ? asObject(call.vendorData?.extraContent) : undefined,
  };
}
