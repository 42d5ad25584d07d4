import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { loadConfig } from "./load-config.ts";

const KEY = "sk-test-0123456789abcdef";
const MODEL = "models:\n  - name: Café\n    provider: openai\n    model: m\n";
const reference = (name: string) => `\${{ secrets.${name} }}`;

function load(config: string | Uint8Array, files: FileTree = {}, workspace: FileTree = {}) {
  return loadConfig({
    home: tempFolder({ "config.yaml": config, ...files }),
    workspaceRoot: tempFolder(workspace),
  });
}

test("no file is an empty config, unless the file was named", async () => {
  const source = { home: tempFolder(), workspaceRoot: tempFolder() };
  expect((await loadConfig(source)).config).toMatchObject({
    models: [],
    permissions: { level: "ask", allow: [], ask: [], deny: [] },
  });
  await expect(loadConfig({ ...source, file: "x.yaml" })).rejects.toThrow(
    `${join(source.workspaceRoot, "x.yaml")} does not exist`,
  );
  await expect(loadConfig({ ...source, file: "." })).rejects.toThrow("not a regular file");
});

test("a Continue config with anchors and merge keys loads, less its hub blocks", async () => {
  const { config, warnings } = await load(`%YAML 1.1
---
name: Mine
version: 1.0.0
shared: &shared
  provider: OpenAI
  apiKey:
models:
  - uses: owner/block
  - <<: *shared
    name: a
    model: m
    roles: [Chat]
rules: [Be brief]
permissions:
  deny:
`);
  expect(config.models).toEqual([{ name: "a", provider: "openai", model: "m", roles: ["chat"] }]);
  expect(warnings).toEqual([expect.stringContaining('line 9: the hub block "owner/block"')]);
});

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${MODEL}`)],
  ["CRLF", Buffer.from(MODEL.replaceAll("\n", "\r\n"))],
  ["no-break spaces", Buffer.from(MODEL.replaceAll(" ", "\u00a0"))],
  ["UTF-16", Buffer.from(`\uFEFF${MODEL}`, "utf16le")],
  ["unmarked big-endian UTF-16", Buffer.from(MODEL, "utf16le").swap16()],
  ["a legacy comment", Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from(MODEL)])],
])("a file with %s reads like a clean one", async (_, bytes) => {
  expect((await load(bytes)).config).toEqual((await load(MODEL)).config);
});

test("references come from the environment, then the home's .env, and keys are listed as secrets", async () => {
  process.env.AXLE_TEST_HOST = "from-environment";
  onTestFinished(() => void delete process.env.AXLE_TEST_HOST);
  const { config, secrets } = await load(
    `${MODEL}    apiKey: ${reference("AXLE_TEST_A")}\n    apiBase: http://\${env:AXLE_TEST_HOST}/v1
    requestOptions: {headers: {X-Api-Key: header-secret, X-Title: not-a-secret, Authorization: Bearer none}}`,
    { ".env": `AXLE_TEST_A="${KEY}"\r\nAXLE_TEST_HOST=from-file\r\n` },
  );
  expect(config.models[0]).toMatchObject({ apiKey: KEY, apiBase: "http://from-environment/v1" });
  expect(secrets).toEqual([KEY, "header-secret"]);
});

test("a workspace's .env is not read, and an unset secret faults only its own model", async () => {
  const { modelFaults } = await load(
    `${MODEL}    apiBase: ${reference("AXLE_TEST_B")}\n  - {name: b, provider: openai, model: m}`,
    {},
    { ".env": "AXLE_TEST_B=http://127.0.0.1/v1" },
  );
  expect([...(modelFaults ?? [])]).toEqual([
    ["Café", expect.stringContaining("line 5: AXLE_TEST_B is not set")],
  ]);
});

test("an unknown key warns and suggests the nearest, without quoting a secret", async () => {
  const { warnings } = await load(`${MODEL}    ${KEY}: 1\npermissions:\n  dney: [x]\n`);
  expect(warnings).toEqual([
    expect.stringContaining("line 5: an unknown key is ignored"),
    expect.stringContaining('line 7: unknown key "dney" is ignored. Did you mean "deny"?'),
  ]);
});

const aliasBomb = Array.from(
  { length: 12 },
  (_, n) => `a${n}: &a${n} [${Array(9).fill(n ? `*a${n - 1}` : "x")}]`,
).join("\n");

test.each<[string, string | Uint8Array]>([
  ['line 2: model "fast" has no provider. Add one', "models:\n  - name: fast\n    model: m"],
  ['line 3: model "fast" has no model', "models:\n  - uses: a/b\n  - name: fast\n    provider: openai"],
  ['line 5: "apiBase" must be an http', `${MODEL}    apiBase: ${KEY}`],
  ['line 2: "contextLength" must be a number', `x: &x\n  contextLength: 8k\n${MODEL}    <<: *x`],
  ['line 2: "level" must be one of: ask, auto', "permissions:\n  level: yes"],
  ['line 2: "deny" must be a list', "permissions:\n  deny: x"],
  ['line 1: "models" must be a list', "models:\n  name: a"],
  ["line 4: this key is already set", "permissions:\n  deny:\n  - a\n  deny: [b]"],
  ["line 1: this key is already set", "permissions: {deny: [a], deny: [b]}"],
  ["line 5: a quote is left open", `${MODEL}    apiKey: "${KEY}\n    roles: [chat]\n`],
  ["line 5: this alias has no anchor", `${MODEL}    apiKey: *${KEY}`],
  ["line 5: ", `${MODEL}    apiKey:${KEY}\n    roles: [chat]`],
  ["line 2: a tab", "permissions:\n\tlevel: ask"],
  ["line 2: a second document", "name: a\n---\nname: b"],
  ["line 1: expected keys", KEY],
  ["line 1: it was pasted with its Markdown fence", `\`\`\`yaml\n${MODEL}\`\`\``],
  ["line 2 is not UTF-8", Buffer.from(MODEL, "latin1")],
  ["larger than 1 MB", "#".repeat(1_100_000)],
  ["Use fewer aliases", aliasBomb],
  ["levels deep", "a: &a\n  b: *a"],
  ["nests too deeply", `a: ${"[".repeat(50_000)}`],
])("a bad config is refused with: %s", async (expected, text) => {
  const error = await load(text).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "config", message: expect.stringContaining(expected) });
  expect(error.message).toContain("config.yaml");
  expect(error.message).not.toContain(KEY);
});
