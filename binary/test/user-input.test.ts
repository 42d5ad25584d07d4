import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const calling = (name: string, args: object) => ({ calls: [{ name, args }] });

test("a key that is typed, attached, queued or next to an edit is not stored with the task", async () => {
  const axle = await setUp({
    files: { "a.txt": `${TEST_KEY}\nold\n` },
    script: [
      calling("replace_in_file", { path: "a.txt", edits: [{ search: "old", replace: "new" }] }),
      "Ok.",
    ],
  });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  const context = [{ name: "log", content: TEST_KEY }];
  await client.request("turn/start", { taskId, text: `Use ${TEST_KEY}`, context });
  const { approvalId } = await client.next("approval.requested");
  await client.request("turn/start", { taskId, text: `I said ${TEST_KEY}` });
  await client.request("approval/answer", { taskId, approvalId, decision: "allow" });
  await client.next("turn.completed");

  expect(axle.read("a.txt")).toBe(`${TEST_KEY}\nnew\n`);
  expect(JSON.stringify(client.events)).toContain("I said [secret");
  expect(JSON.stringify(client.events)).not.toContain(TEST_KEY);
});

test("a key in the focus of a compaction does not reach the model", async () => {
  const axle = await setUp({ script: () => "word ".repeat(3000) });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  for (const text of ["One.", "Two."]) {
    await client.request("turn/start", { taskId, text });
    await client.next("turn.completed");
  }
  await client.request("task/compact", { taskId, focus: `the key ${TEST_KEY}` });
  await client.next("turn.completed");
  expect(axle.lastSent()).toContain("the key [secret");
});

test("a broken picture is refused before it is stored, and a mislabelled one is sent as what it is", async () => {
  const axle = await setUp({ script: ["Ok."] });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  const send = (data: string) =>
    client.request("turn/start", { taskId, text: "Look.", images: [{ mediaType: "image/png", data }] });

  await expect(send("data:image/png;base64,iVBORw0KGgo=")).rejects.toThrow(/picture 1 is not/);
  await send("/9j/\nAAAA");
  await client.next("turn.completed");
  expect(axle.model.requests[0]?.raw.match(/data:image[^"]+/g)).toEqual(["data:image/jpeg;base64,/9j/AAAA"]);
});

test("write_to_file makes no file where a folder was meant", async () => {
  const axle = await setUp({ script: [calling("write_to_file", { path: "src/", content: "" }), "Ok."] });
  await axle.run(["run", "go", "--yes"]);
  expect(axle.lastSent()).toContain("names a folder");
  expect(existsSync(join(axle.workspace, "src"))).toBe(false);
});

test("a message outlives a turn that a broken plugin stops", async () => {
  const axle = await setUp({ script: ["Ok."] });
  writeFiles(axle.home, { "plugins/guard.ts": "export default { hooks: { beforeTool() {" });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "A long request." });
  expect((await client.next("turn.completed")).status).toBe("failed");

  rmSync(join(axle.home, "plugins"), { recursive: true });
  await client.request("turn/continue", { taskId });
  await client.next("turn.completed");
  expect(axle.lastSent()).toContain("A long request.");
});

test("a task that was rewound to its start sends no empty request", async () => {
  const axle = await setUp({ script: ["Ok."] });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "One." });
  await client.next("turn.completed");
  const checkpoint = client.items().find(({ type }) => type === "user")?.id ?? 0;
  await client.request("checkpoint/restore", { taskId, checkpoint, what: "conversation" });
  await expect(client.request("turn/continue", { taskId })).rejects.toThrow(/no message/);
});

test("the root's agents.md counts in lower case too", async () => {
  const axle = await setUp({ script: ["Ok."], files: { "agents.md": "Use tabs." } });
  await axle.run(["run", "go"]);
  expect(axle.model.requests[0]?.raw).toContain("Use tabs.");
});
