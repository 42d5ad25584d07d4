import { expect, test } from "vitest";
import { finishedItems, jsonEvents, setUp, type TestClient } from "../../scripts/testing/axle.ts";
import type { Reply, ScriptedRequest } from "../../scripts/testing/scripted-model.ts";

const TASK = "Read every module, and keep «these words» exactly.";
const NOTES = "NOTES: modules were read.";

const source = (name: string, lines = 40) =>
  Array.from({ length: lines }, (_, at) => `export const ${name}_${at} = "value ${at}";`).join("\n");
const files = Object.fromEntries(Array.from({ length: 100 }, (_, at) => [`m/${at}.ts`, source(`m${at}`)]));
const read = (path: string): Reply => ({ calls: [{ name: "read_file", args: { path } }] });
const isSummary = ({ body }: ScriptedRequest) => body.tools === undefined;
const userText = ({ body }: ScriptedRequest) =>
  body.messages.flatMap(({ role, content }) => (role === "user" ? [content] : [])).join("\n");

interface ServerOptions {
  window?: number;
  summaryWindow?: number;
  namesItsWindow?: boolean;
  summary?: Reply;
}

/** Counts a token for every three characters, and refuses what does not fit. */
function server(steps: Reply[], options: ServerOptions = {}) {
  const { window = 8192, summaryWindow = window, namesItsWindow = true, summary = NOTES } = options;
  const taken: ScriptedRequest[] = [];
  const summaries: ScriptedRequest[] = [];
  const refused: ScriptedRequest[] = [];

  const script = (request: ScriptedRequest): Reply => {
    const tokens = Math.ceil(request.raw.length / 3);
    if (tokens > (isSummary(request) ? summaryWindow : window)) {
      refused.push(request);
      const message = namesItsWindow
        ? `This model's maximum context length is ${window} tokens. You sent ${tokens} tokens.`
        : "The prompt is too long.";
      return { status: 400, body: { error: { message } } };
    }
    (isSummary(request) ? summaries : taken).push(request);
    const reply = isSummary(request) ? summary : (steps[taken.length - 1] ?? "Done.");
    const usage = { prompt_tokens: tokens, completion_tokens: 20 };
    return { ...(typeof reply === "string" ? { text: reply } : reply), usage };
  };
  const newPrefixes = () =>
    taken.filter(({ raw }, at) => at > 0 && !raw.startsWith(taken[at - 1]?.raw.slice(0, -2) ?? "")).length;
  return { script, taken, summaries, refused, newPrefixes };
}

async function turn(client: TestClient, taskId: string, text: string) {
  await client.request("turn/start", { taskId, text, yes: true });
  return client.next("turn.completed");
}

test.each<[string, number | undefined, ServerOptions, number]>([
  ["is stated", 8192, {}, 0],
  ["is unknown", undefined, {}, 1],
  ["is stated too large", 128_000, {}, 1],
  ["is named by no one", undefined, { namesItsWindow: false }, 2],
])("an 8K model finishes 100 steps when its window %s", async (_, contextLength, options, mostRefusals) => {
  const model = server(Object.keys(files).map(read), options);
  const axle = await setUp({ script: model.script, files, modelConfig: { contextLength } });
  const { code, stdout } = await axle.run(["run", "--json", TASK]);

  expect(code).toBe(0);
  expect(model.taken).toHaveLength(101);
  expect(model.refused.length).toBeLessThanOrEqual(mostRefusals);
  expect(model.newPrefixes()).toBeLessThanOrEqual(25);
  for (const [at, request] of model.taken.entries()) {
    expect(request.body.messages[0]).toEqual(model.taken[0]?.body.messages[0]);
    expect(userText(request)).toContain(TASK);
    if (at > 0) expect(request.body.messages.at(-1)?.content).toContain(`m${at - 1}_39`);
  }
  expect(userText(model.taken[100] as ScriptedRequest)).toContain(NOTES);

  const items = finishedItems(jsonEvents(stdout));
  expect(items.filter((item) => item.type === "tool" && item.text.includes("_39"))).toHaveLength(100);
  expect(items.find((item) => item.type === "notice")?.text).toMatch(/^Removed bulky output/);
});

test("a summary request that is refused for its length is sent in parts", async () => {
  const model = server(Object.keys(files).slice(0, 40).map(read), { summaryWindow: 1500 });
  const axle = await setUp({ script: model.script, files, modelConfig: { contextLength: 8192 } });

  expect((await axle.run(["run", TASK])).code).toBe(0);
  expect(model.refused.some(isSummary)).toBe(true);
  expect(model.summaries.some((request) => userText(request).includes("<notes_so_far>"))).toBe(true);
});

test.each<[string, ServerOptions]>([
  ["refuses every summary request", { summaryWindow: 10 }],
  ["sends empty summaries", { summary: "" }],
])("a task goes on with a log of its steps when the model %s", async (_, options) => {
  const model = server(Object.keys(files).slice(0, 40).map(read), options);
  const axle = await setUp({ script: model.script, files, modelConfig: { contextLength: 8192 } });
  const { code, stderr } = await axle.run(["run", TASK]);

  expect(code).toBe(0);
  expect(stderr).toContain("gave no summary");
  expect(userText(model.taken[40] as ScriptedRequest)).toContain("Call: read_file");
});

test("a file larger than the window is read a part at a time, with no refusal", async () => {
  const model = server([read("big.ts")]);
  const big = { "big.ts": source("big", 5000) };
  const axle = await setUp({ script: model.script, files: big, modelConfig: { contextLength: 8192 } });

  expect((await axle.run(["run", TASK])).code).toBe(0);
  expect(model.refused).toEqual([]);
  expect(axle.lastSent()).toMatch(/Go on with offset=\d+\.\]$/);
});

test("a result that proves too large is cut, and the file then cannot be overwritten blind", async () => {
  const write = { calls: [{ name: "write_to_file", args: { path: "big.ts", content: "gone" } }] };
  const model = server([read("big.ts"), write], { namesItsWindow: false });
  const axle = await setUp({ script: model.script, files: { "big.ts": source("big", 800) } });

  expect((await axle.run(["run", "--yes", TASK])).code).toBe(0);
  expect(model.taken[1]?.body.messages.at(-1)?.content).toContain("left out to fit the window");
  expect(axle.read("big.ts")).toBe(source("big", 800));
});

test("a file whose text has left the window must be read again before it is overwritten", async () => {
  const write = { calls: [{ name: "write_to_file", args: { path: "m/0.ts", content: "new" } }] };
  const model = server([
    ...Object.keys(files).slice(0, 12).map(read),
    write,
    "Refused.",
    read("m/0.ts"),
    write,
  ]);
  const axle = await setUp({ script: model.script, files, modelConfig: { contextLength: 8192 } });

  const { stdout } = await axle.run(["run", "--yes", "--json", TASK]);
  expect(axle.read("m/0.ts")).toBe(files["m/0.ts"]);
  await axle.run(["run", "--yes", "--task", jsonEvents(stdout)[0]?.taskId ?? "", "Read it first."]);
  expect(axle.read("m/0.ts")).toMatch(/^new\n?$/);
});

test.each([8192, undefined])("an attachment larger than a window of %s is cut", async (contextLength) => {
  const model = server([]);
  const client = await (await setUp({ script: model.script, modelConfig: { contextLength } })).serve();
  const { taskId } = await client.request("task/create", { mode: "plan" });
  const context = [{ name: "log", content: "一行のログ\n".repeat(50_000) }];
  await client.request("turn/start", { taskId, text: TASK, context });

  expect(await client.next("turn.completed")).toMatchObject({ status: "done" });
  const sent = userText(model.taken[0] as ScriptedRequest);
  expect(sent).toMatch(/^<news>\nPlan mode is on.*left out to fit the window/s);
  expect(sent.endsWith(`</attachment>\n\n${TASK}`)).toBe(true);
});

test("a message that no window could hold fails clearly, and the task takes the next one", async () => {
  const client = await (await setUp({ script: server([]).script })).serve();
  const { taskId } = await client.request("task/create", {});

  expect((await turn(client, taskId, "word ".repeat(20_000))).error).toContain("Compacting cannot help");
  expect(await turn(client, taskId, "Never mind.")).toMatchObject({ status: "done" });
});

test("task/compact summarises on request, keeps the mode and each request, and holds after a restart", async () => {
  const model = server(Object.keys(files).slice(0, 8).map(read), { window: 100_000 });
  const axle = await setUp({ script: model.script, files });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", { mode: "plan" });
  await turn(client, taskId, TASK);
  await turn(client, taskId, "A second wish.");

  await client.request("task/compact", { taskId, focus: "the exports" });
  expect(await client.next("turn.completed")).toMatchObject({ status: "done" });
  expect(model.taken).toHaveLength(10);
  expect(userText(model.summaries[0] as ScriptedRequest)).toContain("the exports");
  expect(client.items().at(-1)?.text).toMatch(/^Summarised the earlier steps/);
  const { items } = await client.request("task/read", { taskId });
  expect(items.filter(({ type }) => type === "tool")).toHaveLength(8);

  client.child.stdin.end();
  await client.exited;
  await axle.run(["run", "--task", taskId, "Go on."]);
  const last = model.taken[10] as ScriptedRequest;
  for (const kept of [TASK, "A second wish.", NOTES, "Plan mode is on"])
    expect(userText(last)).toContain(kept);
  expect(last.raw).not.toContain("m0_39");
});

test("a cancel during a summary leaves the history as it was", async () => {
  const options = { window: 100_000, summary: { text: "Half", hang: true } };
  const model = server(Object.keys(files).slice(0, 8).map(read), options);
  const client = await (await setUp({ script: model.script, files })).serve();
  const { taskId } = await client.request("task/create", {});
  await turn(client, taskId, TASK);

  await client.request("task/compact", { taskId });
  await expect.poll(() => model.summaries).toHaveLength(1);
  await client.request("turn/cancel", { taskId });
  expect(await client.next("turn.completed")).toMatchObject({ status: "cancelled" });
  await turn(client, taskId, "Go on.");
  expect(model.newPrefixes()).toBe(0);
});

test("a model that is set apart for the summarize role writes the summaries", async () => {
  const model = server(Object.keys(files).slice(0, 40).map(read));
  const axle = await setUp({ script: model.script, files });
  const entry = { provider: "openai", apiBase: axle.model.url, contextLength: 8192 };
  const models = [
    { ...entry, name: "Main", model: "main" },
    { ...entry, name: "Cheap", model: "cheap", roles: ["summarize"] },
  ];
  await Bun.write(`${axle.home}/config.yaml`, Bun.YAML.stringify({ models }, null, 2));

  expect((await axle.run(["run", TASK])).code).toBe(0);
  expect(new Set(model.summaries.map(({ body }) => body.model))).toEqual(new Set(["cheap"]));
});

test("a rewind to before a compaction brings back what the model saw then", async () => {
  const model = server(Object.keys(files).slice(0, 8).map(read), { window: 100_000 });
  const client = await (await setUp({ script: model.script, files })).serve();
  const { taskId } = await client.request("task/create", {});
  await turn(client, taskId, TASK);
  await turn(client, taskId, "A second wish.");
  await client.request("task/compact", { taskId });
  await client.next("turn.completed");
  expect(model.summaries).toHaveLength(1);

  const checkpoint = client.items().findLast(({ type }) => type === "user")?.id ?? 0;
  await client.request("checkpoint/restore", { taskId, checkpoint, what: "conversation" });
  await turn(client, taskId, "Another wish.");
  const { raw } = model.taken.at(-1) as ScriptedRequest;
  expect(raw).toContain("m0_39");
  expect(raw).not.toMatch(/A second wish|NOTES/);
});
