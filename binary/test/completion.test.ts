import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { startFillServer } from "../../scripts/testing/fill-server.ts";

async function typing({ answer = () => "1;", model = {}, options = {}, files, config, host, routes } = {}) {
  const server = startFillServer(answer, routes);
  onTestFinished(() => server.close());
  const modelConfig = {
    model: "qwen2.5-coder:1.5b",
    apiBase: server.url,
    roles: ["autocomplete"],
    autocompleteOptions: { debounceDelay: 0, ...options },
    ...model,
  };
  const setting = await setUp({ files, config, modelConfig });
  const client = await setting.serve(host?.(setting.workspace));

  /** `█` marks the cursor. */
  const at = async (marked, name = "src/a.ts", more = {}) => {
    const params = {
      path: join(setting.workspace, name),
      text: marked.replace("█", ""),
      offset: marked.indexOf("█"),
    };
    return (await client.request("completion/inline", { ...params, ...more }))?.text ?? null;
  };
  return { ...setting, client, server, at, prompt: () => server.requests.at(-1).body.prompt };
}

test.each([
  ["Qwen2.5-Coder-7B", "<|fim_prefix|>a = <|fim_suffix|>\nb<|fim_middle|>"],
  ["codestral-22b", "[SUFFIX]\nb[PREFIX]a = "],
  ["deepseek-coder:6.7b-base", "<｜fim▁begin｜>a = <｜fim▁hole｜>\nb<｜fim▁end｜>"],
  ["bigcode/starcoder2-3b", "<fim_prefix>a = <fim_suffix>\nb<fim_middle>"],
  ["codellama:7b-code", "<PRE> a =  <SUF>\nb <MID>"],
  ["codegemma-2b", "<|fim_prefix|>a = <|fim_suffix|>\nb<|fim_middle|>"],
])("%s gets its own template", async (name, expected) => {
  const { at, prompt } = await typing({ model: { model: name } });
  expect(await at("a = █\nb")).toBe("1;");
  expect(prompt()).toBe(expected);
});

test("the user's own template is filled in, and code that looks like one stays code", async () => {
  const { at, prompt } = await typing({
    options: { template: "{{{filename}}}|{{{ prefix }}}|{{{suffix}}}" },
  });
  await at("'{{{suffix}}} $&' + █\nb");
  expect(prompt()).toBe("src/a.ts|'{{{suffix}}} $&' + |\nb");
});

test.each([
  [{ provider: "ollama" }, "/api/generate", { raw: true, prompt: expect.stringContaining("<|fim_middle|>") }],
  [{ provider: "ollama", model: "own" }, "/api/generate", { raw: false, prompt: "a = ", suffix: "\nb" }],
  [{ provider: "llama.cpp", model: "own" }, "/infill", { input_prefix: "a = ", input_suffix: "\nb" }],
  [
    { provider: "mistral", model: "codestral-latest" },
    "/v1/fim/completions",
    { prompt: "a = ", suffix: "\nb" },
  ],
  [{ provider: "deepseek", model: "deepseek-chat" }, "/beta/completions", { prompt: "a = ", suffix: "\nb" }],
])("%j is asked at %s", async (model, path, body) => {
  const { at, server } = await typing({ model });
  expect(await at("a = █\nb")).toBe("1;");
  expect(server.requests).toMatchObject([{ path, body }]);
});

test("a chat model fills in, also when the server has no route for its template", async () => {
  const answer = () => ["Here is the code:\n``", "`ts\nconst a = f(", "1);\n``", "`\nThat calls f."];
  const { at, server } = await typing({ answer, routes: ["/v1/chat/completions"] });

  expect([await at("const a = █\n"), await at("const a = █\n\n")]).toEqual(["f(1);", "f(1);"]);
  expect(server.requests.map(({ path }) => path)).toEqual([
    "/v1/completions",
    ...Array(2).fill("/v1/chat/completions"),
  ]);
});

test("typing along a suggestion and deleting back into it ask no model", async () => {
  const { at, server } = await typing({ answer: () => "log(a, b);" });
  const steps = ["x.█\n", "x.lo█\n", "x.log(█)\n", "x.log(a, b)█\n", "x.l█\n", "x.█\n"];
  const seen = [];
  for (const step of steps) seen.push(await at(step));

  expect(seen).toEqual(["log(a, b);", "g(a, b);", "a, b", ";", "og(a, b);", "log(a, b);"]);
  expect(server.requests).toHaveLength(1);
  await at("y.lo█\n");
  expect(server.requests).toHaveLength(2);
});

test("a complete suggestion ends the stream, and a newer keystroke ends the older request", async () => {
  const { at, server } = await typing({
    answer: (_, index) => [index === 0 ? "slow" : "1;\nmore", server.hang],
  });
  const older = at("a █");
  await vi.waitUntil(() => server.requests.length === 1, 30_000);

  expect([await at("a = █"), await older]).toEqual(["1;", null]);
  await Promise.all(server.requests.map(({ closed }) => closed));
});

test("a burst of keys makes one request", async () => {
  const { at, server } = await typing({ options: { debounceDelay: 1500 } });
  expect(await Promise.all(["a█", "a █", "a =█", "a = █"].map((text) => at(text)))).toEqual([
    null,
    null,
    null,
    "1;",
  ]);
  expect(server.requests).toHaveLength(1);
});

test("the prompt has imported definitions, recent edits, open files and the index, and no private file", async () => {
  const files = {
    "src/tax.ts":
      "export function unused() {}\n\nexport function taxOn(cents: number) {\n  return cents / 5;\n}\n",
    "src/hidden.ts": "export const hiddenRate = 7;\n",
    "src/open.ts": "const invoiceTotal = lineItems.length;\n",
    "lib/far.ts": "export function sumLineItems(lineItems) {}\n",
    ".env": "invoiceTotal=lineItems\n",
    ".axleignore": "hidden.ts\n",
  };
  const host = (root) => ({
    "host/openFiles": () => ({ paths: [join(root, "src/open.ts"), join(root, ".env")] }),
  });
  const { at, prompt } = await typing({ files, host });
  await at("let justEdited█", "src/b.ts");
  await at("let justEdited = █", "src/b.ts");

  const head = `import { taxOn } from "./tax.js";\nimport { hiddenRate } from "./hidden";\n// ${TEST_KEY}\n`;
  let tries = 0;
  // Context is gathered beside the requests, so a slow machine has it a few keys later.
  await vi.waitFor(async () => {
    await at(`${head}const invoiceTotal = lineItems + ${tries++} █`);
    for (const part of ["cents / 5", "justEdited", "lineItems.length", "sumLineItems"])
      expect(prompt()).toContain(part);
  }, 30_000);
  for (const part of ["unused", "hiddenRate = 7", "invoiceTotal=", TEST_KEY])
    expect(prompt()).not.toContain(part);
});

test("a prompt keeps to its budget, and starts like the last while the user types", async () => {
  const { at, server } = await typing({ answer: () => "", options: { maxPromptTokens: 500 } });
  const file = Array.from({ length: 5000 }, (_, line) => `const value${line} = ${line};\n`).join("");
  for (let typed = 1; typed <= 40; typed++) await at(`${file}${"x".repeat(typed)}█\n${file}`);

  const prompts = server.requests.map(({ body }) => body.prompt);
  expect(Math.max(...prompts.map(({ length }) => length))).toBeLessThan(1600);
  expect(new Set(prompts.map((prompt) => prompt.slice(0, 400))).size).toBeLessThanOrEqual(2);
});

test("line ends, emoji, a 10 MB file and a cursor out of place get a right answer or none", async () => {
  const { at, prompt } = await typing({ answer: () => "a();\n  b();\n}" });

  expect(await at("// 😀\r\nfunction f() {\r\n  █\r\n}\r\n")).toBe("a();\r\n  b();");
  expect(prompt()).toContain("// 😀\nfunction f() {\n  <|fim_suffix|>\n}\n");
  expect(await at(`${"x".repeat(10_000_000)};█`)).toBe("a();");
  expect(prompt().length).toBeLessThan(7000);
  for (const offset of [-1, 1, 3, 99]) expect(await at("😀\r\n█", "src/a.ts", { offset })).toBeNull();
});

test("nothing is sent for ignored, denied or secret files, or through a link to one", async () => {
  const { at, server, workspace } = await typing({
    files: { ".continueignore": "private/\n", ".env": "" },
    config: { permissions: { deny: ["read_file(*.sql)"] } },
  });
  symlinkSync(".env", join(workspace, "link.ts"));

  for (const name of ["private/a.ts", ".env", "id_rsa", "link.ts", "dump.sql"])
    expect(await at("a = █", name)).toBeNull();
  expect(server.requests).toEqual([]);
});

test("without the role, no model is asked", async () => {
  const { at, client, server } = await typing({ model: { roles: ["chat"] } });
  expect([await at("a = █"), server.requests]).toEqual([null, []]);
  expect((await client.request("completion/status", {})).state).toBe("noModel");
});

test("it can be snoozed, and turned off for a language, which is saved with the config's comments kept", async () => {
  const { at, client, home } = await typing();
  const config = join(home, "config.yaml");
  writeFileSync(config, `# mine\n${readFileSync(config, "utf8")}`);

  expect((await client.request("completion/configure", { snoozeMinutes: 5 })).state).toBe("snoozed");
  expect(await at("a = █")).toBeNull();
  await client.request("completion/configure", { snoozeMinutes: 0, enabled: false, language: "python" });
  expect([await at("a = █", "a.py"), await at("a = █")]).toEqual([null, "1;"]);
  expect(readFileSync(config, "utf8")).toMatch(/^# mine[\s\S]*disabledLanguages:[\s\S]*python/);
});

test("a failing or silent server gives no suggestion, and a status that says why until it works again", async () => {
  const answers = [new Response("Out of memory", { status: 500 }), null, "1;"];
  const { at, client, server } = await typing({
    answer: (_, index) => answers[index] ?? [server.hang],
    model: { requestOptions: { timeout: 2 } },
  });
  const statuses = [];
  client.on("completion/statusChanged", ({ state, error }) => statuses.push([state, error]));

  expect([await at("a = █"), await at("b = █"), await at("c = █")]).toEqual([null, null, "1;"]);
  expect(statuses).toEqual([
    ["failing", expect.stringContaining("Out of memory")],
    ["failing", expect.stringContaining("did not answer")],
    ["ready", undefined],
  ]);
  await server.close();
  expect(await at("d = █")).toBeNull();
  expect((await client.request("completion/status", {})).state).toBe("failing");
});

test("accept rates outlive the core", async () => {
  const { at, client, serve } = await typing();
  await at("a = █");
  await at("b = █");
  for (const _ of [1, 2]) await client.request("completion/accepted", {});
  client.child.stdin.end();
  await client.exited;

  const { rates } = await (await serve()).request("completion/rates", {});
  expect(rates).toEqual([{ model: "scripted", language: "typescript", shown: 2, accepted: 1 }]);
});
