import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

const onUnix = test.skipIf(process.platform === "win32");

/** A core that owns a task, and the file that says how to reach it. */
async function startOwner(setting) {
  const owner = await setting.serve();
  const { taskId } = await owner.request("task/create", {});
  const folder = join(setting.home, "run");
  const name = await vi.waitUntil(() => readdirSync(folder).find((each) => each.endsWith(".json")), 30_000);
  const contactFile = join(folder, name);
  return { owner, taskId, contactFile, contact: JSON.parse(readFileSync(contactFile, "utf8")) };
}

test("another core's list is told when a task is live, waits, and is left", async () => {
  const call = { name: "write_to_file", args: { path: "a.txt", content: "a" } };
  const setting = await setUp({ script: [{ calls: [call] }] });
  const watcher = await setting.serve();
  let { tasks } = await watcher.request("task/list", {});
  watcher.on(
    "task/listChanged",
    async () => ({ tasks } = await watcher.request("task/list", {}).catch(() => ({}))),
  );

  const { owner, taskId } = await startOwner(setting);
  await vi.waitFor(() => expect(tasks).toMatchObject([{ id: taskId, live: true }]), 30_000);
  await owner.request("turn/start", { taskId, text: "write" });
  await vi.waitFor(() => expect(tasks).toMatchObject([{ status: "running", waiting: true }]), 30_000);

  owner.child.kill();
  await vi.waitFor(
    () => expect(tasks.map(({ live, waiting }) => live ?? waiting)).toEqual([undefined]),
    30_000,
  );
});

onUnix("a client that has stopped reading stalls nobody, and misses nothing", async () => {
  // Far more than a pipe and a socket hold.
  const text = `${"x".repeat(20_000)} `.repeat(100);
  const setting = await setUp({ script: [text], modelConfig: { contextLength: 2_000_000 } });
  const { owner, taskId } = await startOwner(setting);
  const [deaf, frozen] = await Promise.all([setting.serve(), setting.serve()]);
  for (const client of [deaf, frozen]) await client.request("task/subscribe", { taskId });
  deaf.child.stdout.pause();
  frozen.child.kill("SIGSTOP");
  onTestFinished(() => frozen.child.kill("SIGCONT"));

  await owner.request("turn/start", { taskId, text: "talk" });
  expect((await owner.next("turn.completed")).status).toBe("done");
  expect(frozen.events).toEqual([]);

  deaf.child.stdout.resume();
  frozen.child.kill("SIGCONT");
  for (const client of [deaf, frozen]) {
    await client.next("turn.completed");
    expect(client.events.map(({ seq }) => seq)).toEqual(owner.events.map(({ seq }) => seq));
  }
});

onUnix("an owner whose socket is gone is named, and the socket of a killed one is passed over", async () => {
  const setting = await setUp();
  const { owner, taskId, contact } = await startOwner(setting);
  const other = await setting.serve();
  rmSync(contact.address);
  await expect(other.request("task/read", { taskId })).rejects.toThrow(/cannot be reached. Close that one/);

  owner.child.kill("SIGKILL");
  await owner.exited;
  expect((await other.request("task/read", { taskId })).task.id).toBe(taskId);
});

onUnix("an owner of another version is named as such", async () => {
  const setting = await setUp();
  const { taskId, contact, contactFile } = await startOwner(setting);
  // The owner is real. On the way to it, the caller becomes a later version.
  const address = join(tempFolder(), "later.sock");
  const relay = createServer((near) => {
    const far = connect(contact.address);
    near.on("data", (data) => far.write(String(data).replace('"protocolVersion":1', '"protocolVersion":2')));
    near.on("close", () => far.destroy());
    far.pipe(near).on("error", () => {});
  });
  await new Promise((resolve) => relay.listen(address, resolve));
  onTestFinished(() => void relay.close());
  writeFileSync(contactFile, JSON.stringify({ ...contact, address }));

  const { code, stderr } = await setting.run(["run", "--task", taskId, "go on"]);
  expect(code).toBe(1);
  expect(stderr).toContain(`open in another version of Axle (process ${contact.pid})`);
});
