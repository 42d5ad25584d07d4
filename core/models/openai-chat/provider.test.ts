import { expect, test } from "vitest";
import type { Message } from "../model.ts";
import { openModel } from "../open-model.ts";
import { ask, delta, KEY, REQUEST, scripted } from "../test/scripted.ts";

const image = { mediaType: "image/png", data: "AAAA" } as const;
const result = (callId: string): Message => ({
  role: "tool",
  callId,
  name: "read_file",
  text: "ok",
  failed: false,
});
const piece = (index: number | undefined, id: string | undefined, name: string | null, args: unknown) => ({
  index,
  id,
  function: { name, arguments: args },
});

test("the config's options, key and headers reach the server", async () => {
  const { model, server } = await scripted(["Hi"], (url) => ({
    apiBase: `${url}/?v=1`,
    defaultCompletionOptions: { maxTokens: 9, temperature: 0 },
    requestOptions: { headers: { "X-Team": 7 }, extraBodyProperties: { seed: 1, stream_options: null } },
  }));
  await ask(model, { ...REQUEST, tools: [] });
  expect(server.requests[0]).toMatchObject({
    url: "/v1/chat/completions?v=1",
    headers: { authorization: `Bearer ${KEY}`, "x-team": "7" },
  });
  expect(server.requests[0]?.body).toEqual({
    model: "m",
    stream: true,
    max_tokens: 9,
    temperature: 0,
    seed: 1,
    messages: [
      { role: "system", content: "Be brief." },
      { role: "user", content: "Hello" },
    ],
  });
});

test("each request extends the last byte for byte, with a result's images after all the results", async () => {
  const calls = ["a", "b"].map((id) => ({ id, name: "read_file", args: { path: "é" } }));
  const { model, server } = await scripted(() => ({ calls }));
  const messages: Message[] = [{ role: "user", text: "Look \ud83d", images: [image] }];
  const ids: string[] = [];
  for (let step = 0; step < 3; step++) {
    const reply = await ask(model, { ...REQUEST, messages });
    messages.push(reply.finish.message, ...reply.calls.map(({ id }) => ({ ...result(id), images: [image] })));
    ids.push(...reply.calls.map(({ id }) => id));
  }

  const [first = "", second = "", third = ""] = server.requests.map(({ raw }) => raw.slice(0, -2));
  expect([second.startsWith(first), third.startsWith(second)]).toEqual([true, true]);
  expect(server.requests[1]?.body.messages.map(({ role }) => role).join()).toBe(
    "system,user,assistant,tool,tool,user,user",
  );
  expect(first).toContain(
    '"Look \uFFFD"},{"type":"image_url","image_url":{"url":"data:image/png;base64,AAAA"}}',
  );
  expect(new Set(ids).size).toBe(6);
});

test("a model whose capabilities leave out images is told that one was left out", async () => {
  const { model, server } = await scripted(["Hi"], () => ({ capabilities: ["tool_use"] }));
  await ask(model, { ...REQUEST, messages: [{ role: "user", text: "Look", images: [image] }] });
  expect(server.requests[0]?.body.messages[1]?.content).toMatch(/^Look\n.*left out/);
});

test("requests made at once to one model do not mix", async () => {
  const { model } = await scripted(({ body }) => [...new Set(String(body.messages[1]?.content))].join(""));
  const replies = await Promise.all(
    [..."abc"].map((letter) =>
      ask(model, { ...REQUEST, messages: [{ role: "user", text: letter.repeat(2e6) }] }),
    ),
  );
  expect(replies.map(({ text }) => text)).toEqual([..."abc"]);
});

const TWO = ['a{"n":1}', 'a{"n":2}'];
test.each<[string, object[], string[]]>([
  ["no id", [piece(0, undefined, "a", '{"n":1}'), piece(1, undefined, "a", '{"n":2}')], TWO],
  ["one id twice", [piece(0, "x", "a", '{"n":1}'), piece(1, "x", "a", '{"n":2}')], TWO],
  ["one index twice", [piece(0, "x", "a", '{"n":1}'), piece(0, "y", "a", '{"n":2}')], TWO],
  [
    "no index and no id",
    [
      piece(undefined, "", "a", '{"n":'),
      piece(undefined, "", null, "1}"),
      piece(undefined, "", "a", '{"n":2}'),
    ],
    TWO,
  ],
  [
    "interleaved pieces",
    [piece(0, "x", "a", '{"n":'), piece(1, "y", "a", '{"n":2}'), piece(0, "", "", "1}")],
    TWO,
  ],
  ["object arguments", [piece(0, "x", "a", { n: 1 }), piece(1, "y", "a", { n: 2 })], TWO],
  ["a late name", [piece(0, "x", null, '{"n":'), piece(0, "", "a", "1}")], ['a{"n":1}']],
  [
    "a repeated name",
    [piece(0, "x", "a", '{"n":'), piece(0, "x", "a", "{}"), piece(0, "x", "a", "}")],
    ['a{"n":{}}'],
  ],
  ["empty arguments first", [piece(0, "x", "a", {}), piece(0, "x", "a", '{"n":1}')], ['a{"n":1}']],
  ["no arguments", [piece(0, "x", "a", null)], ["a{}"]],
])("calls with %s and the finish reason stop come out whole", async (_, pieces, expected) => {
  const { model } = await scripted([
    { chunks: [...pieces.map((one) => delta({ tool_calls: [one] })), delta({}, "stop")] },
  ]);
  const { calls } = await ask(model);
  expect(calls.map((call) => call.name + call.arguments)).toEqual(expected);
  expect(new Set(calls.map(({ id }) => id).filter(Boolean)).size).toBe(expected.length);
});

test("broken arguments reach the agent as written, and go back to the server as valid JSON", async () => {
  const { model, server } = await scripted([
    { calls: [{ id: "a", name: "read_file", args: '{"pa' }], finish: "length" },
    "Hi",
  ]);
  const { finish, calls } = await ask(model);
  expect([finish.reason, calls[0]?.arguments]).toEqual(["length", '{"pa']);
  await ask(model, { ...REQUEST, messages: [finish.message, result("a")] });
  expect(server.requests[1]?.body.messages[1]?.tool_calls?.[0]?.function.arguments).toBe("{}");
});

test("thoughts and signatures go back to their own model, and to no other", async () => {
  const call = {
    ...piece(0, "a", "read_file", "{}"),
    extra_content: { google: { thought_signature: "sig" } },
  };
  const own = await scripted([
    { chunks: [delta({ reasoning_content: "Hmm", tool_calls: [call] }, "stop")] },
    "Hi",
  ]);
  const other = await scripted(["Hi"], () => ({ model: "other" }));
  const messages = [(await ask(own.model)).finish.message, result("a")];
  for (const { model } of [own, other]) await ask(model, { ...REQUEST, messages });

  expect(own.server.requests[1]?.body.messages[1]).toMatchObject({
    reasoning_content: "Hmm",
    tool_calls: [{ extra_content: call.extra_content }],
  });
  expect(other.server.requests[0]?.raw).not.toMatch(/Hmm|sig/);
});

test.each([
  ["\n<think>a < b</think>\n\nUse <think>.", "a < b", "Use <think>."],
  ["<think>cut </thi", "cut </thi", ""],
  [" <thin", "", " <thin"],
])("only a leading think tag is reasoning: %j", async (content, reasoning, text) => {
  const chunks = [...[...content].map((character) => delta({ content: character })), delta({}, "stop")];
  expect(await ask((await scripted([{ chunks }])).model)).toMatchObject({ reasoning, text });
});

test("a reply that is not streamed is read too", async () => {
  const message = {
    content: "Hi",
    tool_calls: [piece(undefined, "x", "a", "{}"), piece(undefined, "x", "a", "{}")],
  };
  const usage = { prompt_tokens: 9, completion_tokens: 2, prompt_tokens_details: { cached_tokens: 5 } };
  const { text, calls, finish } = await ask(
    (await scripted([{ body: { choices: [{ message }], usage } }])).model,
  );
  expect([text, calls.length, finish.tokens]).toEqual([
    "Hi",
    2,
    { input: 9, output: 2, cacheRead: 5, cacheWrite: 0 },
  ]);
});

test("Claude's thinking goes back through LiteLLM whole and signed", async () => {
  const pieces = [
    { type: "thinking", thinking: "Let me ", index: 0 },
    { type: "thinking", thinking: "look.", index: 0 },
    { type: "thinking", thinking: "", signature: "signed", index: 0 },
    { type: "redacted_thinking", data: "sealed", index: 1 },
  ];
  const chunks = [
    ...pieces.map((block) => delta({ reasoning_content: block.thinking, thinking_blocks: [block] })),
    delta({ tool_calls: [piece(0, "a", "read_file", "{}")] }, "tool_calls"),
  ];
  const { model, server } = await scripted([{ chunks }, "Done."]);
  const { finish } = await ask(model);
  await ask(model, { ...REQUEST, messages: [...REQUEST.messages, finish.message, result("a")] });

  expect(server.requests[1]?.body.messages[2]?.thinking_blocks).toEqual([
    { type: "thinking", thinking: "Let me look.", signature: "signed" },
    { type: "redacted_thinking", data: "sealed" },
  ]);
});

test.each([
  [400, "m is not a multimodal model"],
  [500, "image input is not supported - hint: you may need to provide the mmproj"],
])(
  "a server that refuses images with %i gets a note in their place from then on",
  async (status, message) => {
    const { model, server } = await scripted(({ raw }) =>
      raw.includes("image_url") ? { status, body: { error: { message } } } : "Hi",
    );
    const request = { ...REQUEST, messages: [{ role: "user" as const, text: "Look", images: [image] }] };

    expect(await ask(model, request)).toMatchObject({
      text: "Hi",
      retries: [{ reason: expect.stringContaining("capabilities") }],
    });
    expect((await ask(model, request)).retries).toEqual([]);
    expect(server.requests.at(-1)?.raw).toContain("An image is left out");
  },
);

test("a refusal of images is remembered by the model of a later turn", async () => {
  const refusal = { status: 400, body: { error: { message: "m is not a multimodal model" } } };
  const { loaded, server } = await scripted([refusal, "One.", "Two."]);
  const config = { ...loaded, refusals: new Set<string>() };
  const request = { ...REQUEST, messages: [{ role: "user" as const, text: "Look", images: [image] }] };

  await ask(await openModel(config), request);
  await ask(await openModel(config), request);
  expect(server.requests.map(({ raw }) => raw.includes("image_url"))).toEqual([true, false, false]);
});

test.each([
  ["zai", "glm-5", { thinking: { type: "disabled" } }],
  ["alibaba", "qwen-plus", { enable_thinking: false }],
  ["moonshot", "kimi-k2.6", { thinking: { type: "disabled" } }],
  ["moonshot", "kimi-k2.7-code", {}],
  ["moonshot", "kimi-k3", { reasoning_effort: "low" }],
])("reasoning: false reaches %s's %s in a form that it takes", async (provider, name, expected) => {
  const settings = { provider, model: name, defaultCompletionOptions: { reasoning: false } };
  const { model, server } = await scripted(["Hi"], () => settings);
  await ask(model);
  const fields = Object.entries(server.requests[0]?.body ?? {}).filter(([key]) => /think|reason/.test(key));
  expect(Object.fromEntries(fields)).toEqual(expected);
});
