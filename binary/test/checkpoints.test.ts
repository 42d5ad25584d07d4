import { existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { followTask } from "../../protocol/follow-task.ts";
import { type SettingOptions, setUp } from "../../scripts/testing/axle.ts";

const LINES = Array.from({ length: 30 }, (_, at) => `line ${at}\n`).join("");
const write = (path: string, content: string) => ({
  calls: [{ name: "write_to_file", args: { path, content } }],
});
const run = (command: string) => ({ calls: [{ name: "execute_command", args: { command } }] });

async function inTask(options: SettingOptions) {
  const axle = await setUp(options);
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  /** Gives the id of the message. */
  const say = async (text: string): Promise<number> => {
    await client.request("turn/start", { taskId, text, yes: true });
    expect(await client.next("turn.completed")).toMatchObject({ status: "done" });
    return client.items().findLast(({ type }) => type === "user")?.id ?? -1;
  };
  return { axle, client, taskId, say, path: (name: string) => join(axle.workspace, name) };
}

test("axle undo takes back the last turn that changed files, previews, redoes and tells the model", async () => {
  const script = [
    write("a.txt", "one"),
    "Done.",
    run("rm a.txt; echo two > b.txt"),
    "Done.",
    "Just talk.",
    "Seen.",
  ];
  const axle = await setUp({ script, files: { "a.txt": "zero" } });
  expect(await axle.run(["undo"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("nothing to undo"),
  });
  for (const prompt of ["first", "second", "third"]) await axle.run(["run", "--yes", prompt]);

  const preview = await axle.run(["undo", "--dry-run"]);
  expect(preview.stdout).toMatch(/brought back +a\.txt\n +deleted +b\.txt/);
  expect(axle.read("b.txt")).toBe("two\n");
  expect(await axle.run(["undo"])).toMatchObject({ code: 0, stdout: preview.stdout });
  expect([axle.read("a.txt"), existsSync(join(axle.workspace, "b.txt"))]).toEqual(["one", false]);

  const { taskId } = JSON.parse((await axle.run(["undo", "--json"])).stdout);
  expect(axle.read("a.txt")).toBe("zero");
  await axle.run(["run", "--task", taskId, "and now?"]);
  expect(axle.lastSent()).toContain("Undid a turn: a.txt");

  await axle.run(["undo", "--redo"]);
  expect(axle.read("a.txt")).toBe("one");
  if (process.platform !== "win32") expect(statSync(join(axle.home, "checkpoints.db")).mode & 0o077).toBe(0);
});

test("axle undo fails on a conflict until it is told which side wins", async () => {
  const axle = await setUp({ script: [write("a.txt", "agent\n"), "Done."], files: { "a.txt": "old\n" } });
  await axle.run(["run", "--yes", "edit"]);
  writeFileSync(join(axle.workspace, "a.txt"), "mine\n");

  expect(await axle.run(["undo"])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/conflict.*-mine/s),
  });
  expect((await axle.run(["undo", "--conflicts", "keep"])).code).toBe(0);
  expect((await axle.run(["undo"])).stderr).toContain("nothing to undo");
  expect(axle.read("a.txt")).toBe("mine\n");
});

test("reading and read-only commands take no checkpoint", async () => {
  const read = { calls: [{ name: "read_file", args: { path: "a.txt" } }] };
  const { axle, say } = await inTask({ script: [read, run("ls | wc -l"), "Done."], files: { "a.txt": "a" } });
  await say("look");
  expect(existsSync(join(axle.home, "checkpoints.db"))).toBe(false);
});

test("what a cancelled command did can be undone, but not while the turn runs", async () => {
  const { axle, client, taskId } = await inTask({
    script: [run("rm a.txt; echo gone; sleep 60")],
    files: { "a.txt": "a" },
  });
  await client.request("turn/start", { taskId, text: "go", yes: true });
  await client.next("item.delta", ({ text }) => text.includes("gone"));
  await expect(client.request("checkpoint/undo", { taskId })).rejects.toThrow("middle of a turn");

  await client.request("turn/cancel", { taskId });
  expect((await axle.run(["undo"])).code).toBe(0);
  expect(axle.read("a.txt")).toBe("a");
});

test("a rewind hides later messages from the model, pages, export and search, and can be taken back", async () => {
  const script = [write("a.txt", "one"), "First done.", write("a.txt", "two"), "Zebra done.", "Other done."];
  const { axle, client, taskId, say } = await inTask({ script });
  await say("first");
  const second = await say("second");
  const watcher = await followTask(await axle.serve(), taskId, () => {});
  const texts = async () => (await client.request("task/read", { taskId })).items.map(({ text }) => text);
  const rewind = () => client.request("checkpoint/restore", { taskId, checkpoint: second, what: "both" });

  await rewind();
  expect(axle.read("a.txt")).toBe("one");
  expect(await texts()).not.toContain("second");
  expect((await client.request("task/export", { taskId })).markdown).not.toContain("Zebra");
  expect((await client.request("task/list", { query: "zebra" })).tasks).toEqual([]);

  await client.request("checkpoint/redo", { taskId });
  expect(axle.read("a.txt")).toBe("two");
  expect(await texts()).toContain("Zebra done.");
  await expect.poll(() => watcher.view().items.map(({ text }) => text)).toEqual(await texts());

  await rewind();
  await say("second, reworded");
  const [before, after] = [
    axle.model.requests[2]?.body.messages ?? [],
    axle.model.requests[4]?.body.messages ?? [],
  ];
  expect(after.slice(0, -1)).toEqual(before.slice(0, -1));
  await expect.poll(() => watcher.view().items.map(({ text }) => text)).toEqual(await texts());
});

test("a rewind of the conversation alone undoes a compaction, keeps the files and says so to the model", async () => {
  const script: SettingOptions["script"] = (_, index) =>
    index === 1 ? write("a.txt", "one") : `Reply ${index}. ${"word ".repeat(500)}`;
  const { axle, client, taskId, say } = await inTask({ script });
  await say("first");
  const second = await say("second");
  await client.request("task/compact", { taskId });
  await client.next("turn.completed");

  await expect(
    client.request("checkpoint/restore", { taskId, checkpoint: second + 2, what: "both" }),
  ).rejects.toThrow("your messages");
  await client.request("checkpoint/restore", { taskId, checkpoint: second, what: "conversation" });
  await say("again");
  expect(axle.read("a.txt")).toBe("one");
  expect(axle.model.requests.at(-1)?.body.messages.slice(0, -1)).toEqual(
    axle.model.requests[1]?.body.messages.slice(0, -1),
  );
  expect(axle.lastSent()).toMatch(/rewound.*a\.txt/);
});

test("review shows only the task's hunks, keeps or reverts each, and compares any two checkpoints", async () => {
  const first = LINES.replace("line 2\n", "early\n");
  const script = [
    write("a.txt", first),
    write("a.txt", first.replace("line 25", "late")),
    write("new/b.txt", "b\n"),
    "Done.",
  ];
  const { axle, client, taskId, say, path } = await inTask({ script, files: { "a.txt": LINES } });
  await say("edit");
  writeFileSync(path("a.txt"), axle.read("a.txt").replace("line 14", "mine"));

  const { checkpoints } = await client.request("checkpoint/list", { taskId });
  const between = await client.request("review/read", {
    taskId,
    from: checkpoints[1]?.id,
    to: checkpoints[2]?.id,
  });
  expect(between.files).toMatchObject([{ hunks: [{ patch: expect.stringContaining("+late") }] }]);

  const { files } = await client.request("review/read", { taskId });
  expect(files).toMatchObject([{ path: path("a.txt"), added: 2 }, { change: "create" }]);
  const [early, late] = files[0]?.hunks.map(({ id }) => ({ taskId, path: path("a.txt"), hunk: id })) ?? [];
  if (!early || !late) throw new Error("Two hunks were expected.");

  await client.request("review/keep", late);
  await client.request("review/revert", early);
  await expect(client.request("review/revert", early)).rejects.toThrow("has changed since");
  await client.request("review/revert", { taskId, path: path("new/b.txt") });
  expect(axle.read("a.txt")).toBe(LINES.replace("line 14", "mine").replace("line 25", "late"));
  expect(existsSync(path("new"))).toBe(false);
  expect((await client.request("review/read", { taskId })).files).toMatchObject([
    { kept: true, hunks: [{ id: late.hunk }] },
  ]);

  await client.request("checkpoint/undo", { taskId });
  expect(axle.read("a.txt")).toBe(LINES.replace("line 14", "mine"));
});

test("a change that the user revises before approving is what gets written, and the model is told", async () => {
  const { axle, client, taskId } = await inTask({
    script: [write("a.txt", "red\n"), "Done."],
    files: { "a.txt": "old\r\n" },
  });
  await client.request("turn/start", { taskId, text: "edit" });
  const { approvalId } = await client.next("approval.requested");
  expect(await client.request("approval/read", { taskId, approvalId })).toMatchObject({
    before: "old\r\n",
    after: "red\r\n",
  });

  await client.request("approval/revise", { taskId, approvalId, text: "blue\n" });
  await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
  await client.next("turn.completed");
  expect(axle.read("a.txt")).toBe("blue\r\n");
  expect(axle.lastSent()).toMatch(/revised.*-red\n\+blue/s);
});

test("each mode uses its own model", async () => {
  const axle = await setUp({ script: ["A plan.", "Done."] });
  const models = ["thinker", "doer"].map((name) => ({
    name,
    model: name,
    provider: "openai",
    apiBase: axle.model.url,
  }));
  const modes = { plan: { model: "thinker" }, act: { model: "doer" } };
  writeFileSync(join(axle.home, "config.yaml"), JSON.stringify({ models, modes }));

  await axle.run(["run", "--mode", "plan", "think"]);
  await axle.run(["run", "do"]);
  expect(axle.model.requests.map(({ body }) => body.model)).toEqual(["thinker", "doer"]);
});
