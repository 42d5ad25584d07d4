import { existsSync, readdirSync, statSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { followTask } from "../../protocol/follow-task.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { executablePath } from "../../scripts/paths.ts";
import { connect, type SettingOptions, setUp } from "../../scripts/testing/axle.ts";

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

test("a file too large to checkpoint is named while the command still waits for approval", async () => {
  const { client, taskId, path } = await inTask({
    script: [run("rm video.mp4")],
    files: { "video.mp4": "" },
  });
  truncateSync(path("video.mp4"), 40e6);
  await client.request("turn/start", { taskId, text: "tidy up" });
  const { item } = await client.next("item.completed", (event) => event.item.type === "notice");
  expect(item.text).toMatch(/Too large.*video\.mp4/);
  expect((await client.request("task/read", { taskId })).approvals).toHaveLength(1);
});

test("in level auto, a command is undone and nothing of the sandbox counts as a change", async () => {
  const axle = await setUp({ script: [run("echo new > a.txt"), "Done."], files: { "a.txt": "old" } });
  await axle.run(["run", "--permissions", "auto", "--yes", "go"]);
  const { files } = JSON.parse((await axle.run(["undo", "--json"])).stdout);
  expect(files).toEqual([{ path: join(axle.workspace, "a.txt"), action: "modify" }]);
});

test("an undo that is killed leaves each file whole, and running it again finishes it", async () => {
  const names = Array.from({ length: 150 }, (_, at) => `f${100 + at}`);
  const files = Object.fromEntries(names.map((name) => [name, "old\n"]));
  const axle = await setUp({ script: [run("for f in f*; do echo new > $f; done"), "Done."], files });
  await axle.run(["run", "--yes", "go"]);

  const undo = axle.start(["undo"]);
  await expect.poll(() => axle.read("f100"), { interval: 1, timeout: 20_000 }).toBe("old\n");
  undo.child.kill("SIGKILL");
  await undo.exited;
  expect(names.map(axle.read).filter((text) => text !== "old\n" && text !== "new\n")).toEqual([]);

  await axle.run(["undo"]);
  expect(new Set(names.map(axle.read))).toEqual(new Set(["old\n"]));
  expect(readdirSync(axle.workspace).sort()).toEqual(names);
});

test.skipIf(process.platform === "win32")(
  "a file that does not fit on the disk stays as it is until the next undo",
  async () => {
    const files = { big: "x".repeat(4e6), small: "old" };
    const axle = await setUp({ script: [run("echo new | tee big small"), "Done."], files });
    await axle.run(["run", "--yes", "go"]);

    // A limit on file size makes writes fail as they do on a full disk.
    const limited = ["-c", `trap '' XFSZ; ulimit -f 2000; exec "$0" undo`, executablePath];
    const child = Bun.spawn(["bash", ...limited], { cwd: axle.workspace, env: axle.env, stderr: "ignore" });
    expect(await child.stdout.text()).toMatch(/failed +big/);
    expect([await child.exited, axle.read("big"), axle.read("small")]).toEqual([1, "new\n", "old"]);

    expect((await axle.run(["undo"])).code).toBe(0);
    expect(axle.read("big") === files.big).toBe(true);
  },
);

test("nothing is changed while checkpoints cannot be stored, and the error says why", async () => {
  const axle = await setUp({
    script: [write("a.txt", "new"), run("rm a.txt"), "Stuck."],
    files: { "a.txt": "old" },
  });
  writeFileSync(join(axle.home, "checkpoints.db"), "not a database, but long enough to be looked at");
  await axle.run(["run", "--yes", "go"]);
  expect(axle.read("a.txt")).toBe("old");
  for (const request of [1, 2]) expect(axle.lastSent(request)).toMatch(/checkpoints\.db.*damaged/);
});

test.skipIf(process.platform === "win32")(
  "a workspace opened through a link is reviewed and undone under that name",
  async () => {
    const axle = await setUp({
      script: [write("a.txt", "new"), run("rm b.txt"), "Done."],
      files: { "a.txt": "a", "b.txt": "b" },
    });
    const link = join(axle.home, "..", "link");
    symlinkSync(axle.workspace, link);
    const { child } = axle.start(["serve"]);
    const client = await connect(streamPort(child.stdout, child.stdin), link);
    const { taskId } = await client.request("task/create", {});
    await client.request("turn/start", { taskId, text: "go", yes: true });
    await client.next("turn.completed");

    const { files } = await client.request("review/read", { taskId });
    expect(files.map(({ path }) => path)).toEqual([join(link, "a.txt"), join(link, "b.txt")]);
    await client.request("review/revert", { taskId, path: join(link, "b.txt") });
    expect((await axle.run(["undo"])).code).toBe(0);
    expect([axle.read("a.txt"), axle.read("b.txt")]).toEqual(["a", "b"]);
  },
);

test("the user is told that undo does not follow a command into the background", async () => {
  const command = (args: object) => ({ calls: [{ name: "execute_command", args }] });
  const script = [
    command({ command: "touch a" }),
    command({ command: "touch b; sleep 600", background: true }),
    "Ok.",
  ];
  const { stderr } = await (await setUp({ script })).run(["run", "go", "--yes"]);
  expect(stderr.match(/touch \w|Undo will not cover/g)).toEqual([
    "touch a",
    "touch b",
    "Undo will not cover",
  ]);
});
