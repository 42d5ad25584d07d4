import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { followTask } from "../../protocol/follow-task.ts";
import { emptyView, reduce } from "../../protocol/reducer.ts";
import { setUp } from "../../scripts/testing/axle.ts";

const call = (name, args) => ({ calls: [{ name, args }] });
const write = (path, content) => call("write_to_file", { path, content });

async function begin(options, { host, yes } = {}) {
  const setting = await setUp(options);
  const client = await setting.serve(host);
  const { taskId } = await client.request("task/create", {});
  const { turnId } = await client.request("turn/start", { taskId, text: "go", yes });
  return { ...setting, client, taskId, turnId };
}

test("an edit waits for approval with its diff, and the first answer wins", async () => {
  const { client, taskId, read } = await begin({
    script: [write("a.txt", "new\n"), "Ok."],
    files: { "a.txt": "old\n" },
  });
  const { approvalId, diff } = await client.next("approval.requested");
  expect(diff.patch).toContain("-old\n+new");
  expect(read("a.txt")).toBe("old\n");

  const answers = ["allow", "deny"].map((decision) =>
    client.request("approval/answer", { taskId, approvalId, decision }),
  );
  expect(await Promise.all(answers)).toEqual([{ accepted: true }, { accepted: false }]);
  await client.next("turn.completed");
  expect(read("a.txt")).toBe("new\n");
});

test("a denial's reason and a question's answer reach the model", async () => {
  const question = call("ask_followup_question", { question: "Which name?", options: ["a", "b"] });
  const { client, taskId, lastSent } = await begin({ script: [write("a.txt", "x"), question, "Ok."] });

  const { approvalId } = await client.next("approval.requested");
  await client.request("approval/answer", { taskId, approvalId, decision: "deny", reason: "wrong file" });
  const { questionId, options } = await client.next("question.asked");
  await client.request("question/answer", { taskId, questionId, answer: options[1] });
  await client.next("turn.completed");

  expect(lastSent(1)).toContain("wrong file");
  expect(lastSent(2)).toBe("b");
});

test('"always" stops the same call from asking again', async () => {
  const command = call("execute_command", { command: "touch made.txt" });
  const { client, taskId } = await begin({ script: [command, command, "Ok."] });

  const { approvalId } = await client.next("approval.requested");
  await client.request("approval/answer", { taskId, approvalId, decision: "always" });
  await client.next("turn.completed");
  expect(client.items().flatMap(({ status }) => status ?? [])).toEqual(["done", "done"]);
});

test("a switch to plan mode holds for a call that was already waiting", async () => {
  const { client, taskId, workspace } = await begin({ script: [write("a.txt", "x"), "Ok."] });
  const { approvalId } = await client.next("approval.requested");
  await client.request("task/update", { taskId, mode: "plan" });
  await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
  await client.next("turn.completed");

  expect(existsSync(join(workspace, "a.txt"))).toBe(false);
});

test("messages sent mid-turn join that turn in order, unless withdrawn", async () => {
  const gate = Promise.withResolvers();
  const { client, taskId, turnId, model } = await begin({
    script: (_, index) => (index === 0 ? gate.promise : "Both."),
  });
  await client.next("item.completed");

  for (const text of ["second", "withdrawn", "third"]) {
    expect(await client.request("turn/start", { taskId, text })).toEqual({ turnId, queued: true });
  }
  const { message } = await client.next("message.queued", (event) => event.message.text === "withdrawn");
  await client.request("turn/dequeue", { taskId, messageId: message.messageId });
  gate.resolve("First.");

  expect(await client.next("turn.completed")).toMatchObject({ turnId, status: "done" });
  expect(model.requests[1].body.messages.slice(1).map(({ content }) => content)).toEqual([
    "go",
    "First.",
    "second",
    "third",
  ]);
});

test.each([
  [
    "a command runs",
    { name: "execute_command", args: { command: "echo started; sleep 600" } },
    "item.delta",
    true,
  ],
  [
    "an approval is open",
    { name: "write_to_file", args: { path: "a.txt", content: "x" } },
    "approval.requested",
    false,
  ],
  [
    "a question is open",
    { name: "ask_followup_question", args: { question: "Well?" } },
    "question.asked",
    false,
  ],
])("a cancel while %s ends the turn, and the next request is valid", async (_, first, moment, yes) => {
  const calls = [first, { name: "write_to_file", args: { path: "later.txt", content: "x" } }];
  const { client, taskId, workspace, model } = await begin({ script: [{ calls }, "Ok."] }, { yes });
  await client.next(moment);
  await client.request("turn/start", { taskId, text: "queued" });
  await client.request("turn/cancel", { taskId });

  expect((await client.next("turn.completed")).status).toBe("cancelled");
  expect(await client.request("task/read", { taskId })).toMatchObject({
    approvals: [],
    questions: [],
    open: [],
  });
  expect(existsSync(join(workspace, "later.txt"))).toBe(false);

  await client.request("turn/start", { taskId, text: "again" });
  expect((await client.next("turn.completed")).status).toBe("done");
  expect(model.requests[1].body.messages.slice(-2).map(({ content }) => content)).toEqual([
    "queued",
    "again",
  ]);
});

test("the reads of one step run side by side", async () => {
  const waiting = [];
  // Neither read can finish until both have begun.
  const readUnsaved = ({ path }) =>
    new Promise((resolve) => {
      waiting.push(() => resolve({ text: `unsaved ${path.at(-1)}` }));
      if (waiting.length >= 2) for (const answer of waiting.toReversed()) answer();
    });
  const calls = ["a", "b"].map((path) => ({ name: "read_file", args: { path } }));
  const { client, model } = await begin(
    { script: [{ calls }, "Ok."], files: { a: "", b: "" } },
    { host: { "host/readUnsaved": readUnsaved } },
  );
  await client.next("turn.completed");

  const results = model.requests[1].body.messages.filter(({ role }) => role === "tool");
  expect(results.map(({ content }) => content)).toEqual([
    expect.stringContaining("unsaved a"),
    expect.stringContaining("unsaved b"),
  ]);
});

test("the model hears once of open files, running commands and the user's edits", async () => {
  let paths = [];
  const background = call("execute_command", { command: "sleep 600", background: true });
  const { client, taskId, workspace, lastSent } = await begin(
    {
      script: [call("read_file", { path: "a.txt" }), background, "One.", "Two.", "Three."],
      files: { "a.txt": "a" },
    },
    { host: { "host/openFiles": () => ({ paths }) }, yes: true },
  );
  await client.next("turn.completed");
  expect(lastSent()).toContain("still running: 1 (sleep 600)");

  paths = [join(workspace, "b.txt")];
  writeFileSync(join(workspace, "a.txt"), "the user's");
  for (const text of ["second", "third"]) {
    await client.request("turn/start", { taskId, text });
    await client.next("turn.completed");
  }
  expect(lastSent(3)).toMatch(/Open in the editor: b\.txt[\s\S]*Changed.*a\.txt/);
  expect(lastSent(3)).not.toContain("sleep");
  expect(lastSent(4)).toBe("third");
});

test("a view is the same whether it was followed live, read, or joined mid-stream", async () => {
  const { client, taskId, serve } = await begin({
    script: [
      { text: "Looking.", ...call("list_files", { path: "." }) },
      { text: "Half of it", hang: true },
    ],
  });
  await client.next("item.delta", ({ text }) => text.endsWith("it"));

  const read = await client.request("task/read", { taskId });
  const live = client.events.reduce(reduce, emptyView(read.task));
  const other = await serve();
  await other.request("task/subscribe", { taskId });
  const replayed = other.events.reduce(reduce, emptyView(read.task));
  const followed = (await followTask(other, taskId, () => {})).view();

  expect(read.items.at(-1).text).toBe("Half of it");
  for (const view of [live, replayed, followed])
    expect([view.seq, view.items]).toEqual([read.seq, read.items]);
});

test("history can be paged, searched in any letter case, renamed, exported and deleted", async () => {
  const { client, taskId } = await begin({ script: ["Die Übersicht [1] ist ```fertig```."] });
  await client.next("turn.completed");
  await client.request("task/create", {});
  await client.request("task/update", { taskId, title: "Renamed" });

  const ids = async (params) => (await client.request("task/list", params)).tasks.map(({ id }) => id);
  for (const query of ["übersicht [1]", "RENAMED"]) expect(await ids({ query })).toEqual([taskId]);
  expect(await ids({ query: "*" })).toEqual([]);
  const { tasks, nextCursor } = await client.request("task/list", { limit: 1 });
  expect([tasks[0].id, ...(await ids({ cursor: nextCursor }))]).toEqual(await ids({}));

  const last = await client.request("task/read", { taskId, limit: 1 });
  const first = await client.request("task/read", { taskId, before: last.items[0].id });
  expect([last.hasOlder, first.hasOlder, first.items[0].text]).toEqual([true, false, "go"]);
  expect((await client.request("task/export", { taskId })).markdown).toMatch(
    /^# Renamed\n\n## You\n\ngo\n\n## Axle\n\nDie/,
  );

  await client.request("task/delete", { taskId });
  await expect(client.request("task/read", { taskId })).rejects.toThrow("no task");
});
