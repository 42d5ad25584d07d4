import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import iconv from "iconv-lite";
import { expect, onTestFinished, test, vi } from "vitest";
import { type FileTree, tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { loadConfig } from "../config/load-config.ts";
import { vendorServer } from "../models/test/vendor-server.ts";
import { workspaceOf } from "../workspace/workspace.ts";
import { Indexes } from "./indexes.ts";

const never = new AbortController().signal;
const MEANINGS = [/password|log in/, /invoice|billing/, /pixel|drawing/];
const FILES = {
  "a.py": "def check(password):\n    return item\n",
  "b.py": "def total(invoice):\n    return item\n",
  "c.py": "def paint(pixel):\n    return item",
};
const MANY = Object.fromEntries(Array.from({ length: 80 }, (_, at) => [`f${at}.py`, `value = ${at}\n`]));

/** A project with a scripted embedder, for which words of one meaning share a dimension. */
function setUp(files: FileTree = FILES, roles = ["embed"]) {
  const model = {
    padding: 1,
    /** May hold back or replace an answer. */
    before: (_count: number): Promise<Response | undefined> | Response | undefined => undefined,
  };
  const { url, requests } = vendorServer(async ({ body: { input, documents } }, count) => {
    const instead = await model.before(count);
    if (instead) return instead;
    const results = documents?.map((text: string, index: number) => ({
      index,
      score: +text.includes("pixel"),
    }));
    const data = input?.map((text: string, index: number) => ({
      index,
      embedding: [...MEANINGS.map((meaning) => +meaning.test(text)), ...Array(model.padding).fill(0.1)],
    }));
    return Response.json({ results, data });
  });

  const home = tempFolder();
  const workspace = workspaceOf([tempFolder(files)]);
  const configure = (more: object = {}, id = "m") => {
    const models = [{ name: "Test", provider: "openai", model: id, apiBase: url, roles }];
    writeFileSync(join(home, "config.yaml"), JSON.stringify({ models, ...more }));
  };
  configure();

  function openCore() {
    const indexes = new Indexes(home, () => loadConfig({ home, workspaceRoot: workspace.root }));
    onTestFinished(() => indexes.close());
    return {
      indexes,
      build: () => indexes.build(workspace, never),
      status: () => indexes.of(workspace)[0]?.status,
      ranked: async (query: string) =>
        (await indexes.search(workspace, query, 10, never)).map(({ path }) => basename(path)),
    };
  }

  const cache = join(home, "cache", "index");
  return {
    ...openCore(),
    openCore,
    model,
    workspace,
    configure,
    requests,
    /** The file of each chunk that the embedder got since the last call. */
    sent: () =>
      requests
        .splice(0)
        .flatMap(({ body }) => body.input ?? [])
        .flatMap((text: string) => /^.*(?=\n)/.exec(text) ?? [])
        .sort(),
    segments: () =>
      readdirSync(cache, { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".vec"))
        .map((name) => join(cache, name)),
  };
}

const countIn = (segments: string[]) =>
  segments.reduce((sum, path) => sum + readFileSync(path).readUInt32LE(12), 0);

test("code that shares no word with the question is found, and only changed text is embedded again", async () => {
  const { build, ranked, sent, workspace, openCore, status } = setUp();
  await build();
  expect(status()?.vectors).toEqual({ state: "ready", chunks: 3, embedded: 3, limited: false });
  expect(sent()).toEqual(["a.py", "b.py", "c.py"]);
  expect((await ranked("how do people log in"))[0]).toBe("a.py");

  rmSync(join(workspace.root, "a.py"));
  writeFiles(workspace.root, { "moved.py": FILES["a.py"], "b.py": "def total(pixel): pass\n" });
  await build();
  expect(await ranked("how do people log in")).not.toContain("a.py");
  expect(sent()).toEqual(["b.py"]);

  const second = openCore();
  await second.build();
  expect((await second.ranked("how do people log in"))[0]).toBe("moved.py");
  expect(sent()).toEqual([]);
});

test("files in other encodings and with other line ends get their vectors", async () => {
  const { build, status, requests } = setUp({
    "crlf.py": "\uFEFFa = 1\r\n\r\nb = 2\r\n",
    "mac.py": "c = 1\rd = 2\r",
    "wide.py": iconv.encode("größe = 3\r\n", "utf-16le", { addBOM: true }),
  });
  await build();
  expect(status()?.vectors).toMatchObject({ chunks: 3, embedded: 3 });
  expect(requests[0]?.body.input).toContain("wide.py\ngröße = 3\n");
});

test("what a rule withholds reaches neither model, and a new rule takes its vectors off the disk", async () => {
  const files = {
    ...FILES,
    "vault/x.py": "item = 'denied'\n",
    "y.py": "item = 'asked'\n",
    ".env": "item=hush\n",
  };
  const { build, ranked, configure, requests, segments, workspace } = setUp(files, ["embed", "rerank"]);
  const permissions = { deny: ["read_file(vault/**)"], ask: ["read_file(y.py)"] };
  configure({ permissions });
  await build();
  expect(await ranked("return the item")).toContain("x.py");
  expect(requests.at(-1)?.body.documents).toHaveLength(3);
  expect(requests.map(({ raw }) => raw).join()).not.toMatch(/denied|asked|hush|vault/);

  configure({ permissions: { ...permissions, deny: [...permissions.deny, "read_file(a.py)"] } });
  await build();
  expect(countIn(segments())).toBe(2);
  writeFiles(workspace.root, { ".axleignore": "b.py\n.axleignore\n" });
  await build();
  expect(countIn(segments())).toBe(1);
});

test("a rule that is added in the middle of a fill holds for the rest of it", async () => {
  const { build, model, configure, sent } = setUp(MANY);
  model.before = () => void configure({ permissions: { deny: ["read_file(*.py)"] } });
  await build();
  expect(sent()).toHaveLength(32);
});

test("a fill that is paused or fails goes on from where it was", async () => {
  const { build, model, indexes, status, requests, sent, openCore, ranked } = setUp(MANY);
  // A paused index leaves out files that were too new for their stamps to be trusted.
  await Bun.sleep(60);
  model.before = (count) =>
    count === 0 ? void indexes.setPaused(true) : new Response("No.", { status: 401 });
  const built = build();
  await vi.waitUntil(() => status()?.vectors?.embedded === 32, { timeout: 20_000 });
  expect(await ranked("the value")).toHaveLength(10);
  expect(requests).toHaveLength(1);

  indexes.setPaused(false);
  await built;
  expect(status()).toMatchObject({ vectors: { state: "idle" }, warning: expect.stringContaining("401") });
  expect(await ranked("the value")).toHaveLength(10);
  expect(sent()).toHaveLength(64);

  model.before = () => undefined;
  await openCore().build();
  expect(sent()).toHaveLength(48);
});

test("a model that stops answering leaves the lexical ranking, and is not asked by the next search", async () => {
  const { build, model, ranked, status, requests } = setUp();
  await build();
  model.before = () => new Promise(() => {});
  expect(await ranked("the invoice")).toEqual(["b.py"]);
  expect(status()?.warning).toContain("did not answer");
  expect(await ranked("the pixel")).toEqual(["c.py"]);
  expect(requests).toHaveLength(2);
});

test("damaged vectors, and those of another model or size, are made again", async () => {
  const { build, segments, openCore, sent, configure, model } = setUp();
  await build();
  const damages = [
    (path: string) => truncateSync(path, 20),
    (path: string) => writeFileSync(path, readFileSync(path).fill(7, 42, 43)),
    () => configure({}, "another"),
  ];
  for (const damage of damages) {
    sent();
    segments().forEach(damage);
    await openCore().build();
    expect(sent()).toHaveLength(3);
  }

  model.padding = 70;
  const core = openCore();
  await core.build();
  await core.ranked("about billing");
  await core.build();
  expect(sent()).toHaveLength(3);
  expect((await core.ranked("about billing"))[0]).toBe("b.py");
});

test("the reranker judges nRetrieve hits, unless useReranking is off, and its failure loses nothing", async () => {
  const { ranked, configure, requests, model, status } = setUp(FILES, ["rerank"]);
  expect(await ranked("return the item")).toEqual(["c.py", "a.py", "b.py"]);

  configure({ context: [{ provider: "codebase", params: { useReranking: false } }] });
  expect(await ranked("return the item")).toEqual(["a.py", "b.py", "c.py"]);

  configure({ context: [{ provider: "codebase", params: { nRetrieve: 2 } }] });
  model.before = () => Response.json({ results: [] });
  expect(await ranked("return the item")).toEqual(["a.py", "b.py", "c.py"]);
  expect(requests.map(({ body }) => body.documents.length)).toEqual([3, 2]);
  expect(status()?.warning).toContain("did not score every document");
});

test("a larger rerankWeight lets the reranker overrule a clear lead of the words", async () => {
  const files = { ...FILES, "total_invoice.py": "def total_invoice(item): pass\n" };
  const { ranked, configure } = setUp(files, ["rerank"]);
  expect((await ranked("total invoice item"))[0]).toBe("total_invoice.py");
  configure({ context: [{ provider: "codebase", params: { rerankWeight: 10 } }] });
  expect((await ranked("total invoice item"))[0]).toBe("c.py");
});

test("the search that tab completion makes calls no model, and a broken config stops no search", async () => {
  const { indexes, workspace, requests, configure, ranked, status } = setUp(FILES, ["embed", "rerank"]);
  expect(await indexes.searchWords(workspace, "return the item", 10, never)).toHaveLength(3);
  expect(status()?.vectors).toBeUndefined();

  configure({ permissions: 5 });
  expect(await ranked("the invoice")).toEqual(["b.py"]);
  expect(status()?.warning).toContain("permissions");
  expect(requests).toEqual([]);
});
