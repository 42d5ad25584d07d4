import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp, TEST_KEY } from "../../scripts/testing/axle.ts";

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
