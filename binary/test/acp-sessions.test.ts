import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { calls, openEditor } from "../../scripts/testing/acp-editor.ts";
import { setUp } from "../../scripts/testing/axle.ts";

const call = (name, args) => ({ calls: [{ name, args }] });
const tasksOf = async ({ run }) => JSON.parse((await run(["tasks", "--json"])).stdout);

test("a session is in the history only from its first message, with the settings chosen before", async () => {
  const setting = await setUp({ script: ["A plan."] });
  const editor = await openEditor(setting);
  const [unused, { sessionId, prompt }] = [await editor.open(), await editor.open()];
  await editor.agent.request(calls.session.setMode, { sessionId, modeId: "plan" });
  await expect(unused.prompt(" ")).rejects.toThrow("needs text");
  await prompt("go");

  expect(await tasksOf(setting)).toMatchObject([{ id: sessionId, mode: "plan" }]);
  await editor.agent.request(calls.session.delete, { sessionId: unused.sessionId });
  const loading = { sessionId: unused.sessionId, cwd: setting.workspace, mcpServers: [] };
  await expect(editor.agent.request(calls.session.load, loading)).rejects.toThrow(/not found/i);
});

test("with no model, an editor with a terminal is sent to sign in, and any other is told what to do", async () => {
  const setting = await setUp();
  const path = join(setting.home, "config.yaml");
  const config = readFileSync(path);
  rmSync(path);
  const [able, plain] = await Promise.all([
    openEditor(setting, { can: { auth: { terminal: true } } }),
    openEditor(setting),
  ]);

  expect(able.hello.authMethods).toMatchObject([{ type: "terminal", args: ["--set-up"] }]);
  await expect(able.open()).rejects.toMatchObject({ code: -32000 });
  expect(plain.hello.authMethods).toEqual([]);
  await expect((await plain.open()).prompt("go")).rejects.toThrow(/no model/i);

  writeFileSync(path, config);
  expect((await able.open()).models.currentModelId).toBe("scripted");
});

test("a question is a form where the editor has those", async () => {
  const setting = await setUp({
    script: [call("ask_followup_question", { question: "Which?", options: ["red", "blue"] }), "Blue."],
  });
  const fillIn = ({ requestedSchema }) => ({
    action: "accept",
    content: { choice: requestedSchema.properties.choice.enum[1] },
  });
  const editor = await openEditor(setting, { fillIn });
  await (await editor.open()).prompt("go");

  expect([setting.lastSent(), editor.said()]).toEqual(["blue", "Blue."]);
});

test("an editor that loads a live task is asked what waits there, until another window answers", async () => {
  const setting = await setUp({ script: [call("write_to_file", { path: "a.txt", content: "a" }), "Done."] });
  const owner = await setting.serve();
  const { taskId } = await owner.request("task/create", {});
  await expect(owner.request("task/create", { id: taskId })).rejects.toThrow("already is a task");
  await owner.request("turn/start", { taskId, text: "go" });
  const { approvalId } = await owner.next("approval.requested");

  const asked = Promise.withResolvers();
  const choose = (_, signal) => new Promise(() => asked.resolve(signal));
  const editor = await openEditor(setting, { choose });
  await editor.agent.request(calls.session.load, {
    sessionId: taskId,
    cwd: setting.workspace,
    mcpServers: [],
  });
  const signal = await asked.promise;
  await owner.request("approval/answer", { taskId, approvalId, decision: "allow" });
  await owner.request("task/update", { taskId, mode: "plan" });

  const changed = await vi.waitUntil(() => editor.of("config_option_update")[0], 30_000);
  expect([signal.aborted, changed.configOptions[0].currentValue]).toEqual([true, "plan"]);
  expect(editor.of("tool_call")).toHaveLength(1);
});

test("bad lines are answered, version 2 is offered version 1, and a line past the limit is named", async () => {
  const { child, output, exited } = (await setUp()).start(["acp"]);
  const params = { protocolVersion: 2, info: { name: "next", version: "1" }, capabilities: {} };
  const requests = [
    { id: 1, method: "initialize", params },
    { id: 2, method: "session/new", params: { cwd: "relative", mcpServers: [] } },
    { id: 3, method: "session/prompt", params: {} },
    { id: 4, method: "none" },
  ].map((request) => JSON.stringify({ jsonrpc: "2.0", ...request }));
  child.stdin.write(`{broken\r\n\r\n${requests.join("\r\n")}\r\n`);

  await vi.waitUntil(() => output.stdout.split("\n").length > 5, 30_000);
  const answers = output.stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(answers.sort((a, b) => a.id - b.id)).toMatchObject([
    { error: { code: -32700 } },
    { result: { protocolVersion: 1 } },
    { error: { message: expect.stringContaining("relative") } },
    { error: { code: -32602 } },
    { error: { code: -32601 } },
  ]);

  child.stdin.write(Buffer.alloc(33 * 1024 * 1024, "x"));
  expect(await exited).toMatchObject({ code: 1, stderr: expect.stringContaining("limit") });
});
