import { expect, onTestFinished, test } from "vitest";
import type { ModelConfig } from "../../config/schema.ts";
import { ask, delta, REQUEST, scripted } from "../test/scripted.ts";
import { makeEndpoint } from "./endpoint.ts";
import { postEvents } from "./post-events.ts";

test("a cancel closes the socket, even while nobody reads the stream", async () => {
  const { model, server } = await scripted([{ text: "One two", hang: true }]);
  const cancel = new AbortController();
  const events = model.stream(REQUEST, cancel.signal)[Symbol.asyncIterator]();
  await events.next();
  cancel.abort(new Error("Cancelled"));
  await server.requests[0]?.closed;
  await expect(events.next()).rejects.toBe(cancel.signal.reason);
});

test("leaving the stream early closes the socket", async () => {
  const { model, server } = await scripted([{ text: "One two", hang: true }]);
  for await (const _ of model.stream(REQUEST, new AbortController().signal)) break;
  await expect(server.requests[0]?.closed).resolves.toBeUndefined();
});

test("requests share a connection", async () => {
  const { model, server } = await scripted(() => "Hi");
  for (let step = 0; step < 10; step++) await ask(model);
  expect(new Set(server.requests.map(({ port }) => port)).size).toBeLessThan(4);
});

test("a server that stays open after its last event does not hold the reply up", async () => {
  const { model } = await scripted([{ chunks: [delta({ content: "Hi" }), "data: [DONE]\n\n"], hang: true }]);
  expect((await ask(model)).text).toBe("Hi");
});

test("a slow first token is reported, and waited for", async () => {
  const reported = Promise.withResolvers<string>();
  const { server, loaded } = await scripted(() => reported.promise);
  const url = new URL(`${server.url}/chat/completions`);
  const endpoint = await makeEndpoint(url, {}, loaded.config.models[0] as ModelConfig, {
    configPath: loaded.path,
    secrets: [],
  });

  const types: string[] = [];
  const body = Buffer.from('{"messages":[]}');
  for await (const { type } of postEvents(
    { ...endpoint, waitingEveryMs: 5 },
    body,
    new AbortController().signal,
  )) {
    if (types.push(type) === 2) reported.resolve("Hi");
  }
  expect(types.slice(0, 2)).toEqual(["waiting", "waiting"]);
  expect(types.at(-1)).toBe("events");
});

test("silence past the time limit says how to raise it, though comments keep coming", async () => {
  const reply = { chunks: Array(100).fill(": busy\n\n"), delayMs: 10, hang: true };
  const { model } = await scripted([reply], () => ({ requestOptions: { timeout: 0.1 } }));
  await expect(ask(model)).rejects.toThrow(/sent nothing for 0.1 s.*requestOptions.timeout/);
});

test.each([
  ["text", "4 million characters", Array(5).fill(delta({ content: "x".repeat(1e6) }))],
  [
    "calls",
    "512 tool calls",
    Array.from({ length: 600 }, (_, index) => delta({ tool_calls: [{ index, id: "a" }] })),
  ],
  ["line", "more data than any reply", ["data: ", ...Array(17).fill("x".repeat(2 ** 20))]],
])("runaway %s is stopped and the socket closed", async (_, message, chunks) => {
  const { model, server } = await scripted([{ chunks, hang: true }]);
  await expect(ask(model)).rejects.toThrow(message);
  await server.requests[0]?.closed;
});

test("a configured proxy carries the request, unless noProxy exempts the host", async () => {
  const fetch = () => Response.json({ choices: [{ message: { content: "Proxied" } }] });
  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch });
  onTestFinished(() => server.stop(true));
  const proxy = server.url.href;

  const proxied = await scripted(["Direct"], () => ({ requestOptions: { proxy } }));
  const exempt = await scripted(["Direct"], () => ({ requestOptions: { proxy, noProxy: ["127.0.0.1"] } }));
  expect([(await ask(proxied.model)).text, (await ask(exempt.model)).text]).toEqual(["Proxied", "Direct"]);
});
