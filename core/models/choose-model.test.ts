import { afterEach, expect, test, vi } from "vitest";
import { listModels } from "./list-models.ts";
import { openModel, openModelFor } from "./open-model.ts";
import { ask, configWith, KEY } from "./test/scripted.ts";
import { eventsOf, serveReplies } from "./test/vendor-replies.ts";
import { vendorServer } from "./test/vendor-server.ts";

const base = { provider: "openai", model: "m", apiBase: "http://127.0.0.1:1/v1" };
afterEach(() => void vi.unstubAllEnvs());

test("a role goes to the model that was added for it, else to the one that the user talks to", async () => {
  const loaded = await configWith(
    { ...base, name: "a" },
    { ...base, name: "b" },
    { ...base, name: "c", roles: ["apply"] },
  );
  const names = (["apply", "summarize", "subagent"] as const).map(
    async (role) => (await openModelFor(loaded, role, "b")).name,
  );
  expect(await Promise.all(names)).toEqual(["c", "b", "b"]);
});

test("AUTODETECT stands for a server's chat models", async () => {
  const { url } = vendorServer(() =>
    Response.json({ models: [{ name: "nomic-embed-text" }, { name: "qwen3" }] }),
  );
  const loaded = await configWith({ name: "all", provider: "ollama", model: "AUTODETECT", apiBase: url });
  expect((await openModel(loaded)).name).toBe("qwen3");
});

test("a vendor's key from the environment does not go to another address", async () => {
  vi.stubEnv("OPENAI_API_KEY", KEY);
  const { url, requests } = vendorServer(() => Response.json({ data: [{ id: "m", context_length: 9 }] }));
  const models = await listModels(
    await configWith(),
    { provider: "openai", apiBase: url },
    new AbortController().signal,
  );
  expect(models).toEqual([{ id: "m", kind: "chat", contextLength: 9 }]);
  expect(requests[0]?.headers.get("authorization")).toBeNull();
});

async function withFallback(first: (object[] | Response)[], second: (object[] | Response)[]) {
  const entry = (name: string, replies: typeof first) => ({
    name,
    provider: "anthropic",
    model: "m",
    apiBase: serveReplies("anthropic", replies).url,
  });
  return openModel(
    await configWith(
      { ...entry("a", first), fallbacks: ["b"] },
      { ...entry("b", second), contextLength: 9000 },
    ),
  );
}
const limited = () => new Response("Slow down", { status: 429, headers: { "retry-after": "60" } });
const says = (text: string) => eventsOf("anthropic", text);

test("a fallback takes over from a rate-limited model at once, and stays", async () => {
  const model = await withFallback([limited()], [says("One"), says("Two")]);
  expect(await ask(model)).toMatchObject({
    text: "One",
    retries: [{ fallback: "b", reason: expect.stringContaining("Slow down") }],
  });
  expect(await ask(model)).toMatchObject({ text: "Two", retries: [] });
  expect(model.contextLength).toBe(9000);
});

test("when every fallback fails, the first model is asked again", async () => {
  const model = await withFallback([limited(), says("Back")], [limited()]);
  expect(await ask(model)).toMatchObject({ text: "Back", retries: [{ fallback: "b" }, { fallback: "a" }] });
});

test("a wrong key is no reason to fall back", async () => {
  const model = await withFallback([new Response("Who?", { status: 401 })], [says("Hi")]);
  await expect(ask(model)).rejects.toThrow("Who?");
});
