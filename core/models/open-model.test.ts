import { expect, test } from "vitest";
import { openModel } from "./open-model.ts";
import { configWith } from "./test/scripted.ts";

const base = { provider: "openai", model: "m", apiBase: "http://127.0.0.1:1/v1" };

test("the default is the first chat model, and a name picks another", async () => {
  const loaded = await configWith(
    { ...base, name: "a", roles: ["embed"] },
    { ...base, name: "b", contextLength: 8192 },
    { ...base, name: "c" },
  );
  expect(await openModel(loaded)).toMatchObject({ name: "b", contextLength: 8192 });
  expect((await openModel(loaded, "C")).name).toBe("c");
  await expect(openModel(loaded, "d")).rejects.toThrow('Choose one of: "a", "b", "c"');
});

test.each<[string, object | undefined]>([
  ["for example:\n\nmodels:", undefined],
  ["has the chat role", { roles: ["embed"] }],
  ['set "provider: openai"', { provider: "other" }],
  ["has no key and no address", { apiBase: null }],
  ["AXLE_TEST_UNSET is not set", { apiKey: `\${env:AXLE_TEST_UNSET}` }],
  ["Paste it again", { apiKey: "sk-first\nsecond" }],
  ["certificate file that cannot be read", { requestOptions: { caBundlePath: "missing.pem" } }],
])("a model that cannot be opened says: %j", async (advice, settings) => {
  const loaded = await (settings ? configWith({ ...base, name: "a", ...settings }) : configWith());
  await expect(openModel(loaded)).rejects.toMatchObject({
    kind: "config",
    message: expect.stringContaining(advice),
  });
});
