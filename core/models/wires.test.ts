import { describe, expect, test } from "vitest";
import type { AssistantMessage, Message } from "./model.ts";
import { ContextOverflowError } from "./model-errors.ts";
import { windowThatFits } from "./ollama/describe.ts";
import { openModel } from "./open-model.ts";
import { ask, configWith, KEY, REQUEST, scripted } from "./test/scripted.ts";
import {
  eventsOf,
  OLLAMA_SHOW,
  type OwnWire,
  SIGNATURE,
  serveReplies,
  THOUGHT,
  WIRES,
} from "./test/vendor-replies.ts";

const IMAGE = { mediaType: "image/png" as const, data: "iVBORw0KGgo=" };
const THINKING = { defaultCompletionOptions: { reasoningEffort: "high" } };
const wires = Object.keys(WIRES) as OwnWire[];
const refusal = (message: string, status = 400) => Response.json({ error: { message } }, { status });

async function open(
  wire: OwnWire,
  replies: (object[] | Response)[],
  settings: object = THINKING,
  show?: object,
) {
  const { url, requests } = serveReplies(wire, replies, show);
  const entry = { ...WIRES[wire], name: "m", apiBase: url, apiKey: KEY, ...settings };
  return { requests, model: await openModel(await configWith(entry)) };
}

/** The request after a reply, as it would come from the store. */
function after(reply: AssistantMessage, ...more: Message[]) {
  const results = reply.parts.flatMap((part) =>
    part.type === "tool-call"
      ? { role: "tool", callId: part.id, name: part.name, text: "A", failed: false, images: [IMAGE] }
      : [],
  );
  return {
    ...REQUEST,
    messages: JSON.parse(JSON.stringify([...REQUEST.messages, reply, ...results, ...more])),
  };
}

async function secondRequest(wire: OwnWire, settings?: object) {
  const { model, requests } = await open(wire, [eventsOf(wire), eventsOf(wire, "Done.")], settings);
  const first = await ask(model);
  expect(first).toMatchObject({ reasoning: THOUGHT, finish: { tokens: { input: 1000, output: 50 } } });
  expect((await ask(model, after(first.finish.message))).text).toBe("Done.");
  return { ...requests[1], finish: first.finish };
}

describe("the request after thinking and a tool call", () => {
  test("Anthropic gets its signed and redacted blocks, the image in the result, and cache marks", async () => {
    const { path, headers, body, finish } = await secondRequest("anthropic");
    const cache_control = { type: "ephemeral" };
    expect([path, headers?.get("x-api-key"), headers?.get("anthropic-version")]).toEqual([
      "/v1/messages",
      KEY,
      "2023-06-01",
    ]);
    expect(body).toMatchObject({
      max_tokens: 48_384,
      thinking: { type: "enabled", budget_tokens: 16_384 },
      system: [{ cache_control }],
    });
    const image = { type: "image", source: { type: "base64", media_type: "image/png", data: IMAGE.data } };
    expect(body.messages).toEqual([
      { role: "user", content: [{ type: "text", text: "Hello", cache_control }] },
      {
        role: "assistant",
        content: [
          { type: "thinking", thinking: THOUGHT, signature: SIGNATURE },
          { type: "redacted_thinking", data: "aGlkZGVu" },
          { type: "tool_use", id: "toolu_1", name: "read_file", input: { path: "a.txt" } },
        ],
      },
      {
        role: "user",
        content: [
          {
            type: "tool_result",
            tool_use_id: "toolu_1",
            content: [{ type: "text", text: "A" }, image],
            cache_control,
          },
        ],
      },
    ]);
    expect(finish.cost).toBeCloseTo((100 * 3 + 600 * 0.3 + 300 * 3.75 + 50 * 15) / 1e6, 9);
  });

  test("a Claude that chooses its own amount of thinking gets an effort and no budget", async () => {
    const { body } = await secondRequest("anthropic", { ...THINKING, model: "claude-opus-4-7" });
    expect(body).toMatchObject({ thinking: { type: "adaptive" }, output_config: { effort: "high" } });
  });

  test("Responses gets its encrypted thinking, and is told to store nothing", async () => {
    const { path, body } = await secondRequest("openai-responses");
    expect(path).toBe("/responses");
    expect(body).toMatchObject({
      store: false,
      include: ["reasoning.encrypted_content"],
      reasoning: { effort: "high", summary: "auto" },
    });
    expect(body.input.slice(2)).toMatchObject([
      { type: "reasoning", encrypted_content: SIGNATURE, summary: [{ type: "summary_text", text: THOUGHT }] },
      { type: "function_call", call_id: "call_1", name: "read_file", arguments: '{"path":"a.txt"}' },
      {
        type: "function_call_output",
        call_id: "call_1",
        output: [{ type: "input_text" }, { type: "input_image" }],
      },
    ]);
  });

  test("Gemini gets the signature on its call", async () => {
    const { path, headers, body } = await secondRequest("gemini");
    expect(path).toBe("/v1beta/models/gemini-3-pro-preview:streamGenerateContent?alt=sse");
    expect(headers?.get("x-goog-api-key")).toBe(KEY);
    expect(body.generationConfig.thinkingConfig).toEqual({ thinkingLevel: "high", includeThoughts: true });
    expect(body.contents[1].parts.at(-1)).toMatchObject({
      functionCall: { name: "read_file" },
      thoughtSignature: SIGNATURE,
    });
    expect(body.contents[2].parts).toMatchObject([
      { functionResponse: { name: "read_file", parts: [{ inlineData: { data: IMAGE.data } }] } },
    ]);
  });

  test("Bedrock gets its signed thinking and cache points", async () => {
    const { path, headers, body, finish } = await secondRequest("bedrock");
    expect(path).toBe("/model/us.anthropic.claude-sonnet-4-5-20250929-v1%3A0/converse-stream");
    expect(headers?.get("authorization")).toBe(`Bearer ${KEY}`);
    expect(body).toMatchObject({
      inferenceConfig: { maxTokens: 48_384 },
      additionalModelRequestFields: { thinking: { budget_tokens: 16_384 } },
    });
    expect(body.messages[1].content[0]).toEqual({
      reasoningContent: { reasoningText: { text: THOUGHT, signature: SIGNATURE } },
    });
    expect(body.messages[2].content).toMatchObject([
      { toolResult: { toolUseId: "tooluse_1", content: [{ text: "A" }, { image: { format: "png" } }] } },
      { cachePoint: { type: "default" } },
    ]);
    expect(finish.tokens).toMatchObject({ cacheRead: 600, cacheWrite: 300 });
  });

  test("Ollama gets its thinking, a window, and word not to cut the prompt", async () => {
    const { body, finish } = await secondRequest("ollama");
    expect(body).toMatchObject({ think: "high", truncate: false, options: { num_ctx: 32_768 } });
    expect(body.messages.slice(2)).toMatchObject([
      {
        role: "assistant",
        thinking: THOUGHT,
        tool_calls: [{ function: { name: "read_file", arguments: { path: "a.txt" } } }],
      },
      { role: "tool", tool_name: "read_file", content: "A", images: [IMAGE.data] },
    ]);
    expect(finish.cost).toBe(0);
  });
});

describe("a change of model", () => {
  test.each(wires)("what %s thought and signed reaches no other vendor", async (from) => {
    const { finish } = await ask((await open(from, [eventsOf(from)])).model);
    for (const to of wires.filter((wire) => wire !== from)) {
      const { model, requests } = await open(to, [eventsOf(to, "Done.")]);
      await ask(model, after(finish.message));
      const { raw = "", body } = requests[0] ?? {};
      expect(raw).toContain("a.txt");
      expect(raw).not.toMatch(new RegExp(`${SIGNATURE}|${THOUGHT}`));
      expect(body.thinking ?? body.additionalModelRequestFields?.thinking).toBeUndefined();
      if (to === "gemini") expect(raw).toContain("skip_thought_signature_validator");
    }
  });

  const foreign: AssistantMessage = {
    role: "assistant",
    vendor: "other",
    parts: [{ type: "tool-call", id: "functions.read_file:0", name: "read_file", arguments: '{"path":' }],
  };

  test("a call whose id and arguments Anthropic would refuse is made fit", async () => {
    const { model, requests } = await open("anthropic", [eventsOf("anthropic", "Done.")]);
    await ask(model, after(foreign));
    const [, reply, result] = requests[0]?.body.messages ?? [];
    expect(reply.content).toEqual([
      { type: "tool_use", id: expect.stringMatching(/^\w+$/), name: "read_file", input: {} },
    ]);
    expect(result.content[0].tool_use_id).toBe(reply.content[0].id);
  });

  test("Mistral gets ids of nine characters, and a reply between a result and the user", async () => {
    const { model, server } = await scripted(["Done."], () => ({ provider: "mistral", contextLength: 8192 }));
    await ask(model, after(foreign, { role: "user", text: "News" }));
    const messages = server.requests[0]?.body.messages ?? [];
    expect(messages.map(({ role }) => role).join(" ")).toBe("system user assistant tool assistant user user");
    expect(messages[3]?.tool_call_id).toMatch(/^[a-zA-Z0-9]{9}$/);
  });

  test("thinking that its own vendor no longer accepts is left out, once", async () => {
    const stale = refusal("messages.1.content.0: Invalid `signature` in `thinking` block");
    const { model, requests } = await open("anthropic", [
      eventsOf("anthropic"),
      stale,
      eventsOf("anthropic", "Done."),
    ]);
    const { text, retries } = await ask(model, after((await ask(model)).finish.message));
    expect([text, retries.length]).toEqual(["Done.", 1]);
    expect(requests.map(({ raw }) => raw.includes(SIGNATURE))).toEqual([false, true, false]);
  });
});

describe.each(wires)("%s", (wire) => {
  test("a stream that ends early and a 429 are retried, with no doubled text", async () => {
    const whole = eventsOf(wire, "Once.");
    const cut = whole.slice(0, whole.findIndex((event) => JSON.stringify(event).includes("Once.")) + 1);
    const limited = new Response("Slow down", { status: 429, headers: { "retry-after": "0" } });
    const { finish, retries } = await ask((await open(wire, [cut, limited, whole])).model);
    expect(retries.map(({ reason }) => /cut off|Slow down/.exec(reason)?.[0])).toEqual([
      "cut off",
      "Slow down",
    ]);
    expect(finish.message.parts).toMatchObject([{ text: "Once." }]);
  });

  test("a refusal is not retried, and comes in the vendor's words without the key", async () => {
    const { model, requests } = await open(wire, [refusal(`The key ${KEY} was revoked`, 401)]);
    await expect(ask(model)).rejects.toThrow(/The key \*\*\* was revoked\. Check the apiKey of model "m"/);
    expect(requests).toHaveLength(1);
  });

  test("a cancel ends the stream with the signal's reason", async () => {
    const { model } = await open(wire, [eventsOf(wire)]);
    const controller = new AbortController();
    const read = async () => {
      for await (const _ of model.stream(REQUEST, controller.signal)) controller.abort(new Error("Stop."));
    };
    await expect(read()).rejects.toThrow("Stop.");
  });
});

test.each<[OwnWire, object]>([
  ["anthropic", { type: "error", error: { type: "overloaded_error", message: "Overloaded" } }],
  ["bedrock", { throttlingException: { message: "Overloaded" } }],
  ["gemini", { error: { code: 503, message: "Overloaded", status: "UNAVAILABLE" } }],
  ["ollama", { error: "Overloaded" }],
])("an outage in the middle of %s's stream is retried, and told in its words", async (wire, fault) => {
  const { model } = await open(wire, [[...eventsOf(wire).slice(0, 1), fault], eventsOf(wire, "Done.")]);
  expect(await ask(model)).toMatchObject({
    text: "Done.",
    retries: [{ reason: expect.stringContaining("Overloaded") }],
  });
});

test.each<[OwnWire, string]>([
  ["anthropic", "prompt is too long: 210000 tokens > 200000 maximum"],
  ["anthropic", "input length and `max_tokens` exceed context limit: 190000 + 32000 > 200000"],
  ["openai-responses", "Your input exceeds the context window of this model."],
  ["gemini", "The input token count (1200000) exceeds the maximum number of tokens allowed (1048576)."],
  ["bedrock", "Input is too long for requested model."],
  ["ollama", "the prompt is longer than the context length currently available to the model"],
])("%s's %j is an overflow", async (wire, words) => {
  await expect(ask((await open(wire, [refusal(words)])).model)).rejects.toBeInstanceOf(ContextOverflowError);
});

test.each<[number, object, object]>([
  [4096, {}, { model_info: { "general.architecture": "phi", "phi.context_length": 4096 } }],
  [65_536, {}, { parameters: 'stop    "x"\nnum_ctx   65536' }],
  [131_072, { contextLength: 1_000_000 }, {}],
  [131_072, {}, { remote_host: "https://ollama.com" }],
])("Ollama's window is %i for the config %j and the model %j", async (window, settings, show) => {
  const { model, requests } = await open("ollama", [eventsOf("ollama", "Hi")], settings, {
    ...OLLAMA_SHOW,
    ...show,
  });
  await ask(model);
  expect([model.contextLength, requests[0]?.body.options.num_ctx]).toEqual([window, window]);
});

test("Ollama's window shrinks on a machine with little memory", () => {
  const llama = {
    "general.architecture": "l",
    "l.block_count": 32,
    "l.attention.head_count_kv": 8,
    "l.attention.key_length": 128,
  };
  expect([4, 8, 16, 64].map((gigabytes) => windowThatFits(llama, gigabytes * 2 ** 30))).toEqual([
    8192, 16_384, 32_768, 32_768,
  ]);
});

test.each<[string, object, object]>([
  [
    "/openai/deployments/d/chat/completions?api-version=2024-10-21",
    { env: { deployment: "d", apiVersion: "2024-10-21" } },
    {},
  ],
  ["/openai/v1/chat/completions", { deployment: "d" }, { model: "d" }],
  [
    "/openai/v1/responses",
    { deployment: "d", model: "gpt-5" },
    { model: "d", include: ["reasoning.encrypted_content"] },
  ],
])("Azure is reached at %s", async (path, settings, body) => {
  const { url, requests } = serveReplies("openai-chat", []);
  const entry = { name: "m", provider: "azure", model: "gpt-4o", apiBase: url, apiKey: KEY, ...settings };
  await expect(ask(await openModel(await configWith(entry)))).rejects.toThrow("The script ran out");
  expect(requests).toMatchObject([{ path, body }]);
  expect(requests[0]?.headers.get("api-key")).toBe(KEY);
});

test("Claude behind OpenRouter gets cache marks, and its effort in OpenRouter's field", async () => {
  const { model, server } = await scripted(["Hi"], () => ({
    ...THINKING,
    provider: "openrouter",
    model: "anthropic/claude-sonnet-4.5",
  }));
  await ask(model);
  const content = [{ type: "text", cache_control: { type: "ephemeral" } }];
  expect(server.requests[0]?.body).toMatchObject({
    reasoning: { effort: "high" },
    messages: [{ content }, { content }],
  });
});
