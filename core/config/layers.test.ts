import { expect, onTestFinished, test, vi } from "vitest";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { chooseModel } from "../models/choose-model.ts";
import { decideTrust } from "../permissions/trust.ts";
import { saveSecret } from "../secrets/store.ts";
import { rankModels } from "./discovery/rank-models.ts";
import { loadConfig } from "./load-config.ts";

const reference = (name: string) => `\${{ secrets.${name} }}`;
const model = (name: string, more = "") => `  - name: ${name}\n    provider: openai\n    model: m\n${more}`;

function sourceOf(home: FileTree, workspace: FileTree = {}, continues: FileTree = {}) {
  return {
    home: tempFolder(home),
    workspaceRoot: tempFolder(workspace),
    continueHome: tempFolder(continues),
  };
}

function setVariable(name: string, value: string): void {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test("a workspace's config and .env count only once it is trusted, and never drop a deny rule", async () => {
  const source = sourceOf(
    {
      "config.yaml": `models:\n${model("mine", `    apiKey: ${reference("AXLE_TEST_K")}\n`)}${model("both")}
permissions: {level: auto, deny: [list_files]}`,
    },
    {
      ".axle/config.yaml": `models:\n${model("both", "    contextLength: 7\n")}permissions: {deny: [search_files]}`,
      ".continue/config.json": '{"systemMessage": "Tabs."}',
      ".env": "AXLE_TEST_K=from-the-workspace",
    },
  );
  const before = await loadConfig(source);
  expect(before.config).toMatchObject({ models: [{ name: "mine" }, { name: "both" }], rules: [] });
  expect(before.modelFaults?.get("mine")).toContain('only after "axle trust"');

  decideTrust(source.home, source.workspaceRoot, true);
  expect((await loadConfig(source)).config).toMatchObject({
    models: [{ name: "both", contextLength: 7 }, { apiKey: "from-the-workspace" }],
    permissions: { level: "auto", deny: ["search_files", "list_files"] },
    rules: [{ rule: "Tabs." }],
  });
});

test("when the only model is in a config that is not yet trusted, the error says so", async () => {
  const loaded = await loadConfig(sourceOf({}, { ".axle/config.yaml": `models:\n${model("team")}` }));
  expect(() => chooseModel(loaded)).toThrow(/config\.yaml is ignored until you run "axle trust" here/);
});

test("Axle's config comes before Continue's YAML, and that before its JSON", async () => {
  const json = { "config.json": '{"models": [{"title": "json", "provider": "ollama", "model": "m"}]}' };
  const both = { ...json, "config.yaml": `models:\n${model("yaml")}` };
  const sources = [
    sourceOf({ "config.yaml": `models:\n${model("own")}` }, {}, both),
    sourceOf({}, {}, both),
    sourceOf({}, {}, json),
  ];
  const loaded = await Promise.all(sources.map(loadConfig));
  expect(loaded.map(({ config }) => config.models.map(({ name }) => name))).toEqual([
    ["own"],
    ["yaml"],
    ["json"],
  ]);
});

test("every section of Continue's YAML loads, less hub blocks and entries that Axle cannot use", async () => {
  setVariable("AXLE_TEST_T", "from-the-environment");
  const text = `name: Mine
rules:
  - Say ${reference("AXLE_TEST_T")}
  - {name: ts, rule: No any, globs: "*.ts"}
  - uses: owner/rule
prompts: [{name: check, prompt: Check it}]
context: [{provider: diff}]
docs: [{name: Bun, startUrl: "https://example.com", faviconUrl: x}]
mcpServers:
  - {name: a, type: streamableHttp, url: "http://127.0.0.1:1", connectionTimeout: 500}
  - {name: b, type: pigeon, url: "ws://127.0.0.1:1"}
  - name: c
    command: c
    args: [--port, 80]
    env:
      T: ${reference("AXLE_TEST_T")}
`;
  const loaded = await loadConfig(
    sourceOf({}, {}, { "config.yaml": text, ".env": "AXLE_TEST_T=from-the-file" }),
  );
  expect(loaded.config).toMatchObject({
    rules: [{ rule: `Say ${reference("AXLE_TEST_T")}` }, { name: "ts", globs: ["*.ts"] }],
    prompts: [{ name: "check", prompt: "Check it" }],
    context: [{ provider: "diff", params: {} }],
    docs: [{ name: "Bun" }],
    mcpServers: [{ type: "streamable-http" }, { args: ["--port", "80"], env: { T: "from-the-file" } }],
  });
  expect(loaded.secrets).toContain("from-the-file");
  expect(loaded.warnings).toEqual([
    expect.stringContaining('line 5: the hub block "owner/rule"'),
    expect.stringMatching(/line 11: "type" must be one of.*skipped/),
  ]);
});

test("Continue's own template for completion is used", async () => {
  const text = `models:\n${model("a", '    promptTemplates:\n      autocomplete: "<a>{{{prefix}}}"\n')}`;
  const { config } = await loadConfig(sourceOf({}, {}, { "config.yaml": text }));
  expect(config.models[0]?.autocompleteOptions).toEqual({ template: "<a>{{{prefix}}}" });
});

test("Continue's JSON becomes the same typed config", async () => {
  const text = `{
  // Comments and trailing commas are common.
  "env": ["AXLE_TEST_E"], "allowAnonymousTelemetry": false,
  "completionOptions": {"temperature": 0.2, "maxTokens": 9},
  "models": [
    {"title": "big", "provider": "azure", "model": "m", "apiKey": "AXLE_TEST_E", "apiBase": "", "deployment": "d",
     "roles": ["agent", "chat", "embeddings"], "capabilities": {"uploadImage": true, "tools": false},
     "completionOptions": {"maxTokens": 100, "numThreads": 2}},
  ],
  "tabAutocompleteModel": {"title": "big", "provider": "ollama", "model": "small"},
  "tabAutocompleteOptions": {"debounceDelay": 50, "multilineCompletions": "auto"},
  "embeddingsProvider": {"provider": "ollama", "model": "nomic", "maxBatchSize": 4},
  "reranker": {"name": "voyage", "params": {"model": "rerank-2", "apiKey": "\${env:AXLE_TEST_E}"}},
  "systemMessage": "Be brief.",
  "customCommands": [{"name": "test", "prompt": "{{{ input }}}", "description": "Tests"}],
  "slashCommands": [{"name": "share", "description": "Built in"}, {"name": "/deep", "model": "big", "context": ["codebase"]}],
  "contextProviders": [{"name": "codebase", "params": {"nRetrieve": 25, "nFinal": 5}}],
  "docs": [{"title": "Bun", "startUrl": "https://example.com"}],
  "experimental": {"modelContextProtocolServers": [{"transport": {"type": "stdio", "command": "uvx", "args": ["a"]}}]},
}`;
  const { config, warnings } = await loadConfig(
    sourceOf({}, {}, { "config.json": text, ".env": "AXLE_TEST_E=e" }),
  );
  expect(warnings).toEqual([]);
  expect(config).toMatchObject({
    models: [
      {
        name: "big",
        apiKey: "e",
        env: { deployment: "d" },
        roles: ["chat", "embed"],
        capabilities: ["image_input"],
        defaultCompletionOptions: { temperature: 0.2, maxTokens: 100 },
      },
      { name: "big (autocomplete)", roles: ["autocomplete"], autocompleteOptions: { debounceDelay: 50 } },
      { model: "nomic", roles: ["embed"], embedOptions: { maxBatchSize: 4 } },
      { provider: "voyage", model: "rerank-2", apiKey: "e", roles: ["rerank"] },
    ],
    rules: [{ rule: "Be brief." }],
    prompts: [{ name: "test" }, { name: "deep", model: "big", context: ["codebase"] }],
    context: [{ provider: "codebase", params: { nRetrieve: 25, nFinal: 5 } }],
    docs: [{ name: "Bun" }],
    mcpServers: [{ name: "mcp-1", command: "uvx" }],
  });
});

test.each([
  ["line 3: a comma is missing", '{\n"a": "sk-secret-value"\n"b": 1}'],
  [
    'line 3: "contextLength" must be a number',
    '{"models": [],\n"tabAutocompleteModel": {"provider": "a", "model": "b",\n"contextLength": "8k"}}',
  ],
  ["line 1: expected an object", "[]"],
  ["levels deep", "[".repeat(200_000)],
])("a bad config.json is refused with: %s", async (expected, text) => {
  const error = await loadConfig(sourceOf({}, {}, { "config.json": text })).catch((thrown) => thrown);
  expect(error.message).toContain(expected);
  expect(error.message).not.toContain("sk-secret");
});

test("a vendor's saved key goes to that vendor's models and to no other server", async () => {
  setVariable("AXLE_KEYCHAIN", "0");
  setVariable("OPENAI_API_KEY", "");
  const elsewhere = model("gateway", "    apiBase: http://127.0.0.1:1/v1\n");
  const source = sourceOf({ "config.yaml": `models:\n${model("vendor")}${elsewhere}` });
  await saveSecret(source, "OPENAI_API_KEY", "the-saved-key");
  const { config, secrets } = await loadConfig(source);
  expect(config.models.map(({ apiKey }) => apiKey)).toEqual(["the-saved-key", undefined]);
  expect(secrets).toContain("the-saved-key");
});

test("a local server's chat models stand in while none is configured", async () => {
  const names = ["llama3:8b", "nomic-embed-text", "qwen3-coder:30b"];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: () => Response.json({ models: names.map((name) => ({ name })) }),
  });
  onTestFinished(() => server.stop(true));
  setVariable("OLLAMA_HOST", server.url.host);
  const modelsWith = async (home: FileTree) =>
    (await loadConfig({ ...sourceOf(home), discover: ["ollama"] })).config.models.map(({ name }) => name);

  expect(await modelsWith({ "config.yaml": "permissions: {level: auto}" })).toEqual([
    "qwen3-coder:30b",
    "llama3:8b",
  ]);
  expect(await modelsWith({ "config.yaml": `models:\n${model("mine")}` })).toEqual(["mine"]);
  await server.stop(true);
  expect(await modelsWith({})).toEqual([]);
});

test.each([
  [
    "claude-sonnet-4-5-20250929",
    ["claude-3-haiku", "claude-sonnet-4-20250514", "claude-sonnet-4-5-20250929"],
  ],
  ["gpt-5.1", ["babbage-002", "gpt-4o", "gpt-5", "gpt-5.1", "gpt-5.1-nano"]],
  ["llama3", ["qwen2.5-coder:1.5b-base", "llama3"]],
])("%s is the likeliest of its list", (best, ids) => {
  expect(rankModels(ids)[0]).toBe(best);
});

test("while the shared proxy's variable is unset, no model goes around the proxy", async () => {
  const text = `requestOptions:\n  proxy: ${reference("AXLE_TEST_P")}\nmodels:\n${model("a")}`;
  const { modelFaults } = await loadConfig(sourceOf({ "config.yaml": text }));
  expect(modelFaults?.get("a")).toContain("line 2: AXLE_TEST_P is not set");
});
