import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { finishedItems, jsonEvents, setUp } from "../../scripts/testing/axle.ts";
import type { Reply, Script, ScriptedRequest } from "../../scripts/testing/scripted-model.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const call = (name: string, args: object) => ({ calls: [{ name, args }] });
const delegate = (...prompts: string[]) => ({
  calls: prompts.map((prompt) => ({ name: "subagent", args: { prompt } })),
});
const write = (path: string) => call("write_to_file", { path, content: "x" });
const jobOf = ({ body }: ScriptedRequest) => String(body.messages[1]?.content).split("\n").at(-1) ?? "";
const toolsOf = (request?: ScriptedRequest) => request?.body.tools?.map((tool) => tool.function.name);

/** A list of replies for each agent, by the last line of its first message. */
function byJob(jobs: Record<string, (Reply | (() => Promise<Reply>))[]>): Script {
  return (request) => {
    const step = request.body.messages.filter(({ role }) => role === "assistant").length;
    const reply = jobs[jobOf(request)]?.[step] ?? { status: 400, body: "The script ran out." };
    return typeof reply === "function" ? reply() : reply;
  };
}

test("a deferred tool costs one line until the model loads it, and then stays loaded", async () => {
  const axle = await setUp({ script: [call("load_tools", { names: ["subagent"] }), "Done.", "Done."] });
  const [first] = jsonEvents((await axle.run(["run", "go", "--json"])).stdout);
  await axle.run(["run", "again", "--task", first?.taskId ?? ""]);

  expect(axle.model.requests[0]?.raw).toMatch(/subagent: .*update_todos: .*new_task: /);
  expect(axle.model.requests.map((request) => toolsOf(request)?.includes("subagent"))).toEqual([
    false,
    true,
    true,
  ]);
});

test("subagents work at once, each in its own context, and one undo takes back what they all changed", async () => {
  const bothReady = Promise.withResolvers<void>();
  let ready = 0;
  const edit = (search: string) => async () => {
    if (++ready === 2) bothReady.resolve();
    await bothReady.promise;
    return call("replace_in_file", { path: "src/a.txt", edits: [{ search, replace: search.toUpperCase() }] });
  };
  const read = call("read_file", { path: "src/a.txt" });
  const original = "one\n\n\n\nmiddle\n\n\n\ntwo\n";
  const axle = await setUp({
    files: { "src/a.txt": original, "AGENTS.md": "R-root", "src/AGENTS.md": "R-src" },
    script: byJob({
      go: [delegate("left", "right"), "All done."],
      left: [read, edit("one"), call("execute_command", { command: "echo x > made" }), "Left report."],
      right: [read, edit("two"), write("new.txt"), "Right report."],
    }),
  });
  const events = jsonEvents((await axle.run(["run", "go", "--yes", "--json"])).stdout);

  expect(axle.read("src/a.txt")).toBe("ONE\n\n\n\nmiddle\n\n\n\nTWO\n");
  const lastOf = (job: string) => axle.model.requests.findLast((request) => jobOf(request) === job)?.raw;
  expect(lastOf("go")).toMatch(/Left report.*edited: src\/a.txt.*Right report/);
  expect(lastOf("go")).not.toMatch(/middle|R-src/);
  expect(lastOf("left")).toMatch(/R-root.*middle.*R-src/);

  const items = finishedItems(events);
  const steps = items.flatMap((item) => (item.type === "tool" && item.parentId ? item.parentId : []));
  const parents = items.filter((item) => item.type === "tool" && item.name === "subagent");
  expect(parents.map(({ id }) => steps.filter((parentId) => parentId === id).length)).toEqual([3, 3]);
  expect(items.filter(({ type }) => type !== "tool").map(({ text }) => text)).toEqual(["go", "All done."]);
  expect(JSON.parse((await axle.run(["tasks", "--json"])).stdout)).toHaveLength(1);

  expect((await axle.run(["undo"])).code).toBe(0);
  expect(axle.read("src/a.txt")).toBe(original);
  expect(["made", "new.txt"].filter((name) => existsSync(join(axle.workspace, name)))).toEqual([]);
});

test("a subagent is held by the parent's approvals, mode and hooks, and cannot start another", async () => {
  const axle = await setUp({
    script: byJob({ go: [delegate("job"), "Done."], job: [write("a"), delegate("deeper"), "Report."] }),
  });
  const told = async (...flags: string[]) => {
    await axle.run(["run", "go", ...flags]);
    return axle.model.requests.at(-2)?.raw;
  };
  expect(await told()).toMatch(/Nobody is there to approve.*There is no tool \\"subagent/);
  expect(await told("--yes", "--mode", "plan")).toMatch(/Plan mode is on.*"role":"tool".*plan mode/i);

  const client = await axle.serve();
  const { path } = await client.request("hook/create", { event: "PreToolUse", scope: "global" });
  await Bun.write(path, `#!/bin/sh\ngrep -q write_to_file && echo '{"cancel": true}'; exit 0`);
  expect(await told("--yes")).toContain("blocked this call");
  expect(existsSync(join(axle.workspace, "a"))).toBe(false);
});

test("a subagent uses the model with its role, and spends the parent's steps and tokens", async () => {
  const usage = { prompt_tokens: 100, completion_tokens: 1 };
  const axle = await setUp({
    script: (_, index) => ({
      usage,
      ...(index === 0 ? delegate("job") : call("list_files", { path: `${index}` })),
    }),
  });
  const entry = (name: string, roles: string[]) => ({
    name,
    model: name,
    roles,
    provider: "openai",
    apiBase: axle.model.url,
  });
  writeFiles(axle.home, {
    "config.yaml": stringify({ models: [entry("big", ["chat"]), entry("small", ["subagent"])] }),
  });
  const { code, stdout } = await axle.run(["run", "go", "--max-steps", "3", "--json"]);

  expect(code).toBe(3);
  expect(axle.model.requests.map(({ body }) => body.model)).toEqual(["big", "small", "small"]);
  expect(jsonEvents(stdout).findLast(({ event }) => event.type === "usage.updated")?.event).toMatchObject({
    task: { input: 300 },
  });
});

test("a subagent's failure goes to the parent, and a cancel ends all of them", async () => {
  const asked = Promise.withResolvers<void>();
  const hang = async () => {
    asked.resolve();
    return { hang: true };
  };
  const axle = await setUp({
    script: byJob({
      go: [delegate("bad"), delegate("slow", "asking"), "Went on."],
      slow: [hang],
      asking: [write("a")],
    }),
  });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "go" });
  await Promise.all([asked.promise, client.next("approval.requested")]);
  await client.request("turn/cancel", { taskId });

  expect((await client.next("turn.completed")).status).toBe("cancelled");
  await Promise.all(axle.model.requests.map(({ closed }) => closed));
  await client.request("turn/continue", { taskId });
  expect((await client.next("turn.completed")).status).toBe("done");
  expect(axle.model.requests.at(-1)?.raw).toMatch(/did not finish.*script ran out.*cancelled.*cancelled/);
});

test("axle run follows a hand-over into a fresh context, but not for ever, nor past a limit that was given", async () => {
  const handOver = (job: string) => call("new_task", { context: `Finish the port\n${job}` });
  const axle = await setUp({
    script: byJob({ go: [handOver("rest")], rest: [write("a"), "Finished."], again: [handOver("again")] }),
  });
  const { code, stdout } = await axle.run(["run", "go", "--yes"]);
  expect([code, stdout, axle.read("a")]).toEqual([0, "Finished.\n", "x"]);
  expect(axle.model.requests[1]?.body.messages).toHaveLength(2);
  expect(JSON.parse((await axle.run(["tasks", "--json"])).stdout)).toMatchObject([
    { title: "Finish the port" },
    { title: "go" },
  ]);

  expect((await axle.run(["run", "again"])).code).toBe(3);
  expect(axle.model.requests).toHaveLength(3 + 4);
  const limited = await axle.run(["run", "go", "--max-steps", "9"]);
  expect(limited).toMatchObject({ code: 3, stderr: expect.stringContaining("was not started") });
});

test("the plan outlasts the core, and a rewind takes it back", async () => {
  const plan = (status: string) => call("update_todos", { todos: [{ text: "Dig", status }] });
  const axle = await setUp({ script: [plan("in_progress"), "One.", plan("completed"), "Two."] });
  const taskId = jsonEvents((await axle.run(["run", "one", "--json"])).stdout)[0]?.taskId ?? "";
  await axle.run(["run", "two", "--task", taskId]);

  const client = await axle.serve();
  const { todos, items } = await client.request("task/read", { taskId });
  expect(todos).toEqual([{ text: "Dig", status: "completed" }]);
  await client.request("checkpoint/restore", {
    taskId,
    checkpoint: items.find(({ text }) => text === "two")?.id ?? 0,
    what: "conversation",
  });
  expect((await client.request("task/read", { taskId })).todos).toEqual([
    { text: "Dig", status: "in_progress" },
  ]);
});
