import { Database } from "bun:sqlite";
import { spawnSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { executablePath } from "../../scripts/paths.ts";
import { finishedItems, jsonEvents, setUp } from "../../scripts/testing/axle.ts";

/** Goes on without end, until the user says stop. */
function busyModel({ body }, index) {
  if (body.messages.at(-1).content === "stop") return "Stopped.";
  const calls = [
    { name: "write_to_file", args: { path: `${index}.txt`, content: `${index}`.repeat(2000) } },
    { name: "read_file", args: { path: `${index}.txt` } },
  ];
  return { text: `Step ${index}.`, calls };
}

test.each([3, 5, 8, 11, 13, 24, 57])(
  "after kill -9 at event %i, every finished item is there and it goes on",
  async (count) => {
    const { start, run, serve } = await setUp({ script: busyModel });
    const axle = start(["run", "go", "--yes", "--json"]);
    axle.child.stdout.on(
      "data",
      () => jsonEvents(axle.output.stdout).length >= count && axle.child.kill("SIGKILL"),
    );
    const announced = jsonEvents((await axle.exited).stdout);
    const { taskId } = announced[0];

    expect(JSON.parse((await run(["tasks", "--json"])).stdout)).toMatchObject([
      { id: taskId, title: "go", status: "failed" },
    ]);
    const resumed = await run(["run", "stop", "--task", taskId, "--json"]);
    expect(resumed.code).toBe(0);
    expect(jsonEvents(resumed.stdout)[0].seq).toBeGreaterThan(announced.at(-1).seq);

    const { items } = await (await serve()).request("task/read", { taskId, limit: 1000 });
    expect(items).toEqual(expect.arrayContaining(finishedItems(announced)));
    expect(items.at(-1).text).toBe("Stopped.");
  },
);

test("a follower sees a killed core's turn end, and can go on with the task", async () => {
  const { serve, lastSent } = await setUp({
    script: [{ calls: [{ name: "ask_followup_question", args: { question: "Well?" } }] }, "Recovered."],
  });
  const [owner, follower] = [await serve(), await serve()];
  const { taskId } = await owner.request("task/create", {});
  await follower.request("task/subscribe", { taskId });
  await owner.request("turn/start", { taskId, text: "go" });
  await follower.next("question.asked");
  owner.child.kill("SIGKILL");

  expect((await follower.next("turn.completed")).status).toBe("failed");
  await follower.request("turn/continue", { taskId });
  expect((await follower.next("turn.completed")).status).toBe("done");
  expect(lastSent()).toContain("interrupted");
});

test("several cores start on one new home at once, and lose nothing", async () => {
  const { run, home } = await setUp({ script: ({ body }) => `Echo ${body.messages.at(-1).content}` });
  const names = ["a", "b", "c", "d", "e"];
  const runs = await Promise.all(names.map((name) => run(["run", name])));

  expect(runs.map(({ stdout }) => stdout)).toEqual(names.map((name) => `Echo ${name}\n`));
  const tasks = JSON.parse((await run(["tasks", "--json"])).stdout);
  expect(tasks.map(({ title, status }) => `${title} ${status}`).sort()).toEqual(
    names.map((name) => `${name} done`),
  );
  expect(statSync(join(home, "axle.db")).mode & 0o077).toBe(0);
});

test("a second run of a task that is running is refused", async () => {
  const { start, run, model } = await setUp({ script: [{ hang: true }] });
  const first = start(["run", "go", "--json"]);
  await vi.waitUntil(() => model.requests.length > 0 && first.output.stdout, 30_000);

  const second = await run(["run", "too", "--task", jsonEvents(first.output.stdout)[0].taskId]);
  expect(second).toMatchObject({ code: 1, stderr: expect.stringContaining("running in another") });
});

test("when the store cannot grow, the turn fails with the cause, and goes on once it can", async () => {
  const { run, env, workspace } = await setUp({ script: busyModel });
  // A limit on file size makes writes fail as they do on a full disk.
  const limited = ["-c", `trap '' XFSZ; ulimit -f 600; exec "$0" run go --yes --json`, executablePath];
  const child = Bun.spawn(["bash", ...limited], { cwd: workspace, env });
  const events = jsonEvents(await child.stdout.text());

  expect(await child.exited).toBe(1);
  expect(events.at(-1).event).toMatchObject({
    status: "failed",
    error: expect.stringMatching(/axle\.db.*disk space/),
  });
  expect(await run(["run", "stop", "--task", events[0].taskId])).toMatchObject({
    code: 0,
    stdout: "Stopped.\n",
  });
});

test("a damaged database, or one from a newer Axle, is named and left as it is", async () => {
  const { run, home } = await setUp();
  const path = join(home, "axle.db");

  const newer = new Database(path);
  newer.run("PRAGMA user_version = 999");
  newer.close();
  const bytes = readFileSync(path);
  expect((await run(["tasks"])).stderr).toMatch(/axle\.db has schema version 999.*Update Axle/);
  expect(readFileSync(path)).toEqual(bytes);

  writeFileSync(path, "not a database, but long enough to be taken for the header of one");
  expect((await run(["tasks"])).stderr).toMatch(/axle\.db.*damaged/);
  expect(readFileSync(path, "utf8")).toContain("not a database");
});

test("SIGTERM ends a running command with all that it started", async () => {
  const command = "sleep 600 & echo $! > child.pid; echo ready; wait";
  const { start, read } = await setUp({
    script: [{ calls: [{ name: "execute_command", args: { command } }] }],
  });
  const axle = start(["run", "go", "--yes", "--json"]);
  await vi.waitUntil(() => axle.output.stdout.includes('"text":"ready'), 30_000);
  axle.child.kill("SIGTERM");

  expect((await axle.exited).code).toBe(143);
  const state = spawnSync("ps", ["-o", "stat=", "-p", read("child.pid").trim()], { encoding: "utf8" }).stdout;
  expect(state.trim()).toMatch(/^(Z.*)?$/);
});
