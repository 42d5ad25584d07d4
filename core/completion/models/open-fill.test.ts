import { expect, test } from "vitest";
import { openModel } from "../../models/open-model.ts";
import { ask, configWith } from "../../models/test/scripted.ts";
import { vendorServer } from "../../models/test/vendor-server.ts";
import { openFill } from "./open-fill.ts";

const request = {
  project: "p",
  name: "a.py",
  prefix: "a = ",
  suffix: "",
  snippets: [],
  language: "python",
  oneLine: true,
};

test("an Ollama model that chats and completes is not made to load again between the two", async () => {
  const { url, requests } = vendorServer(() =>
    Response.json({ response: "1", message: { content: "Hi" }, done: true }),
  );
  const entry = { provider: "ollama", model: "qwen-coder", apiBase: url };
  const requestOptions = { extraBodyProperties: { options: { seed: 1 } } };
  const loaded = await configWith(
    { ...entry, name: "Chat" },
    { ...entry, name: "Tab", roles: ["autocomplete"], requestOptions },
  );

  await ask(await openModel(loaded));
  const fill = openFill(loaded, loaded.config.models[1]);
  expect(await Array.fromAsync(fill(request, new AbortController().signal))).toEqual(["1"]);

  const [chat, generate] = ["/api/chat", "/api/generate"].map(
    (route) => requests.find(({ path }) => path === route)?.body,
  );
  expect(chat.options.num_ctx).toBeGreaterThan(4096);
  expect(generate).toMatchObject({
    shift: chat.shift,
    options: { num_ctx: chat.options.num_ctx, num_predict: 64, seed: 1 },
  });
});
