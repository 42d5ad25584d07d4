import type { Image } from "../../../protocol/items.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { IMAGE_LEFT_OUT } from "../abilities.ts";
import { wireName } from "../addresses.ts";
import { COMMON_ID, idInForm } from "../call-ids.ts";
import { asObject, asText, type JsonObject, parseObject, wellFormed } from "../json.ts";
import type { AssistantMessage, Message, ModelRequest, ToolCall, ToolMessage } from "../model.ts";
import { samplingFields } from "../sampling.ts";
import { type Quirks, quirksOf } from "./quirks.ts";

const END = Buffer.from("]}");
const MISTRAL_ID = /^[a-zA-Z0-9]{9}$/;

interface Receiver extends Quirks {
  vendor: string;
  seesImages: boolean;
  /** The calls that go under another id. A call is written before its result. */
  ids: Map<string, string>;
}

/**
 * Writes request bodies. The messages come last, so each body extends the one before, and each message is
 * serialised once. The bytes are valid until the next call; `fetch` copies them when it is called.
 */
export function bodyWriter(
  config: ModelConfig,
  vendor: string,
  seesImages: boolean,
): (request: ModelRequest) => Uint8Array {
  const to: Receiver = { ...quirksOf(config), vendor, seesImages, ids: new Map() };
  const settings = settingsOf(config, to.settings);
  const messageBytes = memoize((message: Message) => element(wireMessage(message, to)));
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
    const opening = { role: "system", content: system };
    const elements = system ? [element(to.cache.system ? marked(opening) : opening)] : [];

    // A result cannot hold an image, and nothing may come between the results of one reply.
    const images: Buffer[] = [];
    for (const [index, message] of messages.entries()) {
      const next = messages[index + 1];
      const bytes =
        to.cache.conversation && !next ? element(marked(wireMessage(message, to))) : messageBytes(message);
      if (bytes.length > 0) elements.push(bytes);
      if (message.role !== "tool") continue;

      if (to.seesImages && message.images?.length) images.push(imageBytes(message));
      if (next?.role === "tool") continue;
      if (to.isMistral && (next?.role === "user" || images.length > 0))
        elements.push(element({ role: "assistant", content: "Noted." }));
      elements.push(...images.splice(0));
    }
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
  return Buffer.from(message ? `,${JSON.stringify(message, wellFormed)}` : "");
}

/** Asks that the prompt be cached up to the end of this message. */
function marked(message: JsonObject | undefined): JsonObject | undefined {
  if (!message?.content) return message;
  const { content } = message;
  const parts: JsonObject[] = Array.isArray(content) ? content : [{ type: "text", text: content }];
  return { ...message, content: parts.with(-1, { ...parts.at(-1), cache_control: { type: "ephemeral" } }) };
}

function settingsOf(config: ModelConfig, vendorSettings: JsonObject): JsonObject {
  const options = config.defaultCompletionOptions ?? {};
  const extra = config.requestOptions?.extraBodyProperties;
  const stream = extra?.stream ?? options.stream ?? true;
  const settings = {
    model: wireName(config),
    stream,
    stream_options: stream ? { include_usage: true } : undefined,
    ...samplingFields(config),
    ...vendorSettings,
    ...extra,
  };
  return Object.fromEntries(
    Object.entries(settings).filter(([key, value]) => value != null && key !== "messages" && key !== "tools"),
  );
}

function wireMessage(message: Message, to: Receiver): JsonObject | undefined {
  switch (message.role) {
    case "user":
      return { role: "user", content: contentOf(message.text, message.images, to.seesImages) };
    case "assistant":
      return assistantMessage(message, to);
    case "tool": {
      const content = to.seesImages ? message.text : contentOf(message.text, message.images, false);
      return {
        role: "tool",
        tool_call_id: to.ids.get(message.callId) ?? message.callId,
        content: content || "(no output)",
      };
    }
  }
}

function contentOf(text: string, images: Image[] | undefined, seesImages: boolean): string | JsonObject[] {
  if (!images?.length) return text;
  if (!seesImages) return `${text}\n${IMAGE_LEFT_OUT}`;
  return [
    ...(text ? [{ type: "text", text }] : []),
    ...images.map(({ mediaType, data }) => ({
      type: "image_url",
      image_url: { url: `data:${mediaType};base64,${data}` },
    })),
  ];
}

function assistantMessage({ parts, vendor }: AssistantMessage, to: Receiver): JsonObject | undefined {
  const isOwn = vendor === to.vendor;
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
  else if (to.needsThoughts && calls.length > 0) message.reasoning_content = "";
  // Claude refuses a call that follows thinking, unless that comes back signed.
  message.thinking_blocks = reasoning?.vendorData?.blocks;
  if (calls.length > 0) message.tool_calls = calls.map((call) => wireCall(call, isOwn, to));
  return message;
}

function wireCall(call: ToolCall, isOwn: boolean, to: Receiver): JsonObject {
  const id = isOwn && !to.isMistral ? call.id : idInForm(call.id, to.isMistral ? MISTRAL_ID : COMMON_ID);
  if (id !== call.id) to.ids.set(call.id, id);
  return {
    id,
    type: "function",
    // Servers parse past arguments for their chat template, so broken ones would fail every later request.
    function: {
      name: call.name || "unnamed",
      arguments: parseObject(call.arguments) ? call.arguments : "{}",
    },
    extra_content: isOwn ? asObject(call.vendorData?.extraContent) : undefined,
  };
}
