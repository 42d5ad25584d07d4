import { streamOf, type VendorRequest, vendorServer, type WireName } from "./vendor-server.ts";

export const THOUGHT = "I should read it.";
export const SIGNATURE = "c2lnbmVkIGJ5IHRoZSB2ZW5kb3I=";
const input = { path: "a.txt" };
const written = JSON.stringify(input);

/** A model of each wire, as the config names it. */
export const WIRES = {
  anthropic: { provider: "anthropic", model: "claude-sonnet-4-5" },
  "openai-responses": { provider: "openai", model: "gpt-5", useResponsesApi: true },
  gemini: { provider: "gemini", model: "gemini-3-pro-preview" },
  bedrock: { provider: "bedrock", model: "us.anthropic.claude-sonnet-4-5-20250929-v1:0" },
  ollama: { provider: "ollama", model: "qwen3" },
};
export type OwnWire = keyof typeof WIRES;

/** Signed thinking and a call of `read_file`, or else `text`. Of 1,000 prompt tokens, 600 are read from the cache. */
export function eventsOf(wire: OwnWire, text?: string): object[] {
  return { anthropic, "openai-responses": responses, gemini, bedrock, ollama }[wire](text);
}

export const OLLAMA_SHOW = {
  capabilities: ["completion", "tools", "thinking", "vision"],
  model_info: { "general.architecture": "qwen3", "qwen3.context_length": 131_072 },
};

/** Answers the requests for a reply in turn, and keeps only those. */
export function serveReplies(wire: WireName, replies: (object[] | Response)[], show: object = OLLAMA_SHOW) {
  const requests: VendorRequest[] = [];
  const { url } = vendorServer((request) => {
    if (request.path === "/api/show") return Response.json(show);
    if (request.path === "/api/ps") return Response.json({ models: [] });
    const index = requests.push(request) - 1;
    const reply = replies[index] ?? new Response("The script ran out.", { status: 400 });
    return reply instanceof Response ? reply : streamOf(wire, reply, index);
  });
  return { url, requests };
}

function anthropic(text?: string): object[] {
  const block = (index: number, content_block: object, ...deltas: object[]) => [
    { type: "content_block_start", index, content_block },
    ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
    { type: "content_block_stop", index },
  ];
  const usage = { input_tokens: 100, cache_read_input_tokens: 600, cache_creation_input_tokens: 300 };
  const content = text
    ? block(0, { type: "text", text: "" }, { type: "text_delta", text })
    : [
        ...block(
          0,
          { type: "thinking", thinking: "" },
          { type: "thinking_delta", thinking: THOUGHT },
          { type: "signature_delta", signature: SIGNATURE },
        ),
        ...block(1, { type: "redacted_thinking", data: "aGlkZGVu" }),
        ...block(
          2,
          { type: "tool_use", id: "toolu_1", name: "read_file", input: {} },
          { type: "input_json_delta", partial_json: written },
        ),
      ];
  return [
    { type: "message_start", message: { id: "msg_1", role: "assistant", usage } },
    ...content,
    {
      type: "message_delta",
      delta: { stop_reason: text ? "end_turn" : "tool_use" },
      usage: { output_tokens: 50 },
    },
    { type: "message_stop" },
  ];
}

function responses(text?: string): object[] {
  const item = (
    output_index: number,
    whole: { id: string; [field: string]: unknown },
    ...pieces: object[]
  ) => [
    { type: "response.output_item.added", output_index, item: whole },
    ...pieces.map((piece) => ({ item_id: whole.id, output_index, ...piece })),
    { type: "response.output_item.done", output_index, item: { ...whole, status: "completed" } },
  ];
  const summary = { type: "response.reasoning_summary_text.delta", summary_index: 0, delta: THOUGHT };
  const content = text
    ? item(0, { type: "message", id: "msg_1" }, { type: "response.output_text.delta", delta: text })
    : [
        ...item(0, { type: "reasoning", id: "rs_1", encrypted_content: SIGNATURE }, summary),
        ...item(1, {
          type: "function_call",
          id: "fc_1",
          call_id: "call_1",
          name: "read_file",
          arguments: written,
        }),
      ];
  const usage = { input_tokens: 1000, input_tokens_details: { cached_tokens: 600 }, output_tokens: 50 };
  return [
    { type: "response.created", response: { id: "resp_1", created_at: 1, model: "gpt-5" } },
    ...content,
    { type: "response.completed", response: { usage } },
  ];
}

function gemini(text?: string): object[] {
  const call = { functionCall: { name: "read_file", args: input }, thoughtSignature: SIGNATURE };
  const parts = text ? [{ text }] : [{ text: THOUGHT, thought: true }, call];
  const usageMetadata = {
    promptTokenCount: 1000,
    cachedContentTokenCount: 600,
    candidatesTokenCount: 20,
    thoughtsTokenCount: 30,
  };
  return [
    ...parts.map((part) => ({ candidates: [{ content: { role: "model", parts: [part] } }] })),
    { candidates: [{ finishReason: "STOP" }], usageMetadata },
  ];
}

function bedrock(text?: string): object[] {
  const block = (contentBlockIndex: number, ...deltas: object[]) => [
    ...deltas.map((delta) => ({ contentBlockDelta: { contentBlockIndex, delta } })),
    { contentBlockStop: { contentBlockIndex } },
  ];
  const content = text
    ? block(0, { text })
    : [
        ...block(0, { reasoningContent: { text: THOUGHT } }, { reasoningContent: { signature: SIGNATURE } }),
        {
          contentBlockStart: {
            contentBlockIndex: 1,
            start: { toolUse: { toolUseId: "tooluse_1", name: "read_file" } },
          },
        },
        ...block(1, { toolUse: { input: written } }),
      ];
  const usage = {
    inputTokens: 100,
    cacheReadInputTokens: 600,
    cacheWriteInputTokens: 300,
    outputTokens: 50,
    totalTokens: 1050,
  };
  return [
    ...content,
    { messageStop: { stopReason: text ? "end_turn" : "tool_use" } },
    { metadata: { usage } },
  ];
}

function ollama(text?: string): object[] {
  const call = { tool_calls: [{ function: { name: "read_file", arguments: input } }] };
  const pieces = text ? [{ content: text }] : [{ thinking: THOUGHT }, call];
  return [
    ...pieces.map((piece) => ({ message: { role: "assistant", content: "", ...piece }, done: false })),
    {
      message: { role: "assistant", content: "" },
      done: true,
      done_reason: "stop",
      prompt_eval_count: 1000,
      eval_count: 50,
    },
  ];
}
