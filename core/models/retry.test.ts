import { expect, test } from "vitest";
import type { Reply } from "../../scripts/testing/scripted-model.ts";
import { ContextOverflowError } from "./model-errors.ts";
import { ask, delta, KEY, REQUEST, scripted } from "./test/scripted.ts";

const now = { "retry-after": "0" };
const refusal = (status: number, message: string): Reply => ({ status, body: { error: { message } } });

test.each<[string, Reply]>([
  ["a 429", { status: 429, headers: now }],
  ["a gateway's error page", { status: 502, headers: now, body: "<title>Bad gateway</title>" }],
  ["a dropped socket", { text: "Half", calls: [{ name: "read_file", args: {} }], cut: true }],
  ["a stream that ends early", { chunks: [delta({ content: "Half" })] }],
  ["a garbled event", { chunks: ['data: {"choi\n\n', delta({}, "stop")] }],
  ["an error in the stream", { chunks: [delta({ content: "Half" }), { error: { message: "Overloaded" } }] }],
])("after %s the same request is sent again, and nothing is doubled", async (_, failure) => {
  const { model, server } = await scripted([failure, "Whole"]);
  const { retries, finish } = await ask(model);
  expect(retries).toMatchObject([{ attempt: 1 }]);
  expect(finish.message.parts).toEqual([{ type: "text", text: "Whole" }]);
  expect(server.requests[1]?.raw).toBe(server.requests[0]?.raw);
});

test.each([
  { "retry-after": "90" },
  { "retry-after": "Wed, 01 Jan 2020 00:01:30 GMT", date: "Wed, 01 Jan 2020 00:00:00 GMT" },
])("the wait is what %j asks for, and a cancel ends it", async (headers) => {
  const { model } = await scripted([{ status: 429, headers }]);
  const cancel = new AbortController();
  const events = model.stream(REQUEST, cancel.signal)[Symbol.asyncIterator]();
  expect((await events.next()).value).toMatchObject({ type: "retry", delayMs: 90_000 });
  const next = events.next();
  cancel.abort(new Error("Cancelled"));
  await expect(next).rejects.toBe(cancel.signal.reason);
});

test("retries end, in the server's own words", async () => {
  const { model, server } = await scripted(() => ({ status: 503, headers: now, body: { error: "Busy" } }));
  await expect(ask(model)).rejects.toThrow("503: Busy. Gave up after 7 attempts.");
  expect(server.requests).toHaveLength(7);
});

test.each<[RegExp, Reply]>([
  [/400: Bad \[2J field/, refusal(400, "Bad \u001b[2J field")],
  [/Incorrect key \*\*\*\. Check the apiKey of model "Test"/, refusal(401, `Incorrect key ${KEY}`)],
  [/Check that the server has "m"/, refusal(404, "The model `m` does not exist")],
  [/Check the apiBase/, refusal(404, "Not Found")],
  [/Add credit/, { status: 429, body: { error: { message: "Quota", code: "insufficient_quota" } } }],
  [/wait of 60 minutes/, { status: 429, headers: { "retry-after": "3600" } }],
  [/redirects to \/elsewhere/, { status: 307, headers: { location: "/elsewhere" } }],
  [/did not answer as a model server does: Sign in/, { body: "<html><title>Sign in</title></html>" }],
  [/reported an error: No/, { chunks: [{ error: { message: "No", code: 400 } }] }],
])("a lasting fault is not retried, and says %s", async (advice, reply) => {
  const { model, server } = await scripted([reply]);
  await expect(ask(model)).rejects.toMatchObject({ kind: "model", message: expect.stringMatching(advice) });
  expect(server.requests).toHaveLength(1);
});

test.each([
  refusal(400, "This model's maximum context length is 8192 tokens."),
  refusal(500, "the request exceeds the available context size"),
  { chunks: [{ error: { message: "prompt is too long: 210000 tokens" } }] },
])("a context overflow has its own error: %j", async (reply) => {
  await expect(ask((await scripted([reply])).model)).rejects.toBeInstanceOf(ContextOverflowError);
});

test("a refused connection fails after few attempts and names the address", async () => {
  const { model, server } = await scripted([]);
  await server.close();
  await expect(ask(model)).rejects.toThrow(new RegExp(`Cannot connect to ${server.url}.*after 3 attempts`));
});
