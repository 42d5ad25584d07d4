import { calcPrice, waitForUpdate } from "@pydantic/genai-prices";
import { expect, test } from "vitest";
import { openModel } from "../open-model.ts";
import { ask, configWith, delta, scripted } from "../test/scripted.ts";
import { vendorServer } from "../test/vendor-server.ts";
import { lookUp } from "./catalog.ts";
import { costOf } from "./cost.ts";

test.each(["anthropic", "openai", "google", "aws", "azure", "deepseek", "x-ai", "mistral"])(
  "the packed prices of %s give what the package itself computes",
  async (providerId) => {
    const { models = [] } = (await waitForUpdate())?.find(({ id }) => id === providerId) ?? {};
    let compared = 0;
    for (const { id } of models) {
      const known = await lookUp(providerId, id);
      for (const [input, time] of [
        [10_000, "2026-12-01T12:00:00Z"],
        [300_000, "2025-06-01T20:00:00Z"],
      ] as const) {
        const timestamp = new Date(time);
        const pricing = known?.pricing(input, timestamp);
        if (!pricing) continue;
        const usage = {
          input_tokens: input,
          cache_read_tokens: 4000,
          cache_write_tokens: 2000,
          output_tokens: 500,
        };
        const expected = calcPrice(usage, id, { providerId, timestamp })?.total_price ?? Number.NaN;
        expect(costOf({ input, cacheRead: 4000, cacheWrite: 2000, output: 500 }, pricing), id).toBeCloseTo(
          expected,
          9,
        );
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(models.length);
  },
);

const usage = {
  prompt_tokens: 1_000_000,
  completion_tokens: 1_000_000,
  prompt_tokens_details: { cached_tokens: 500_000 },
};

test.each<[string, object, number | undefined]>([
  ["an unknown model has no price", {}, undefined],
  ["a local server is free", { provider: "vllm" }, 0],
  ["the config's price wins", { model: "gpt-5", pricing: { input: 2, output: 10, cacheRead: 1 } }, 11.5],
  ["a closed model behind a gateway has its maker's price", { model: "openai/gpt-5" }, 10.6875],
])("%s", async (_, settings, cost) => {
  const { model } = await scripted([{ text: "Hi", usage }], () => settings);
  expect((await ask(model)).finish.cost).toBe(cost);
});

test("llama.cpp is free under the openai provider too", async () => {
  const { model } = await scripted([
    { chunks: [{ ...delta({ content: "Hi" }, "stop"), timings: { predicted_n: 1 } }] },
  ]);
  expect((await ask(model)).finish.cost).toBe(0);
});

test.each<[string, string, object]>([
  ["llama.cpp", "/props", { default_generation_settings: { n_ctx: 12_000 } }],
  [
    "lmstudio",
    "/api/v0/models",
    { data: [{ id: "m", max_context_length: 99_000, loaded_context_length: 12_000 }] },
  ],
  ["vllm", "/v1/models", { data: [{ id: "m", max_model_len: 12_000 }] }],
  ["litellm", "/model/info", { data: [{ model_name: "m", model_info: { max_input_tokens: 12_000 } }] }],
])("%s tells its window at %s", async (provider, route, answer) => {
  const { url } = vendorServer(({ path }) => Response.json(path === route ? answer : {}));
  const model = await openModel(await configWith({ name: "m", model: "m", provider, apiBase: url }));
  expect(model.contextLength).toBe(12_000);
});

test("a gateway's word on a window beats the price data", async () => {
  const model = "claude-sonnet-4-5";
  const { url } = vendorServer(() =>
    Response.json({ data: [{ model_name: model, model_info: { max_input_tokens: 60_000 } }] }),
  );
  const loaded = await configWith({ name: "m", model, provider: "litellm", apiBase: url });
  expect((await openModel(loaded)).contextLength).toBe(60_000);
});
