import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { HOOK_EVENTS } from "../../protocol/hook-events.ts";
import { type Setting, setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const write = (path: string) => ({ calls: [{ name: "write_to_file", args: { path, content: "x" } }] });
const exists = ({ workspace }: Setting, path: string) => existsSync(join(workspace, path));

function isRunning(pid: number): boolean {
  const state = spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout.trim();
  return state !== "" && !state.startsWith("Z");
}

function hook(folder: string, path: string, body: string): void {
  writeFiles(folder, { [path]: `#!/bin/sh\n${body}\n` });
  chmodSync(join(folder, path), 0o755);
}

test("all eight hooks get Cline's input, and what they add reaches the model", async () => {
  const hanging = Promise.withResolvers<void>();
  const axle = await setUp({
    files: { "a.txt": "alpha" },
    script({ body }, index) {
      if (index === 0) return { calls: [{ name: "read_file", args: { path: "a.txt", limit: 5 } }] };
      if (index === 2) hanging.resolve();
      return index === 2 ? { hang: true } : body.tools ? "Done." : "Notes.";
    },
  });
  for (const event of HOOK_EVENTS) {
    const answer = `{"cancel": false, "contextModification": "from {${event}}"}`;
    hook(axle.home, `hooks/${event}`, `cat >> "$HOME/log"; echo '{"log": 1}'; echo 'ok ${answer}'; echo bye`);
  }
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "first" });
  await client.next("turn.completed");
  await client.request("turn/start", { taskId, text: "second" });
  await hanging.promise;
  await client.request("turn/cancel", { taskId });
  await client.next("turn.completed");
  await client.request("turn/continue", { taskId });
  await client.next("turn.completed");
  await client.request("task/compact", { taskId });
  await client.next("turn.completed");

  const lines = readFileSync(join(dirname(axle.home), "log"), "utf8")
    .trim()
    .split("\n");
  const inputs = lines.map((line) => JSON.parse(line));
  expect(inputs.map(({ hookName }) => hookName).join(" ")).toBe(
    "TaskStart UserPromptSubmit PreToolUse PostToolUse TaskComplete UserPromptSubmit TaskCancel TaskResume " +
      "TaskComplete PreCompact",
  );
  const call = { tool: "read_file", toolName: "read_file", parameters: { path: "a.txt", limit: "5" } };
  const number = expect.any(Number);
  expect(Object.assign({}, ...inputs.toReversed())).toMatchObject({
    taskId,
    clineVersion: expect.any(String),
    timestamp: expect.stringMatching(/^\d{13}$/),
    workspaceRoots: [axle.workspace],
    userId: expect.any(String),
    model: { provider: "openai", slug: "scripted" },
    taskStart: { task: "first", taskMetadata: { taskId, initialTask: "first" } },
    userPromptSubmit: { prompt: "first", attachments: [] },
    preToolUse: call,
    postToolUse: { ...call, success: true, result: expect.stringContaining("alpha"), durationMs: number },
    taskComplete: { taskMetadata: { result: "Done." } },
    taskCancel: { taskMetadata: { completionStatus: "cancelled" } },
    taskResume: { task: "first", previousState: { messageCount: expect.any(String) } },
    preCompact: { conversationLength: number, estimatedTokens: number },
  });
  expect(axle.lastSent(0)).toMatch(/from \{TaskStart\}.*from \{UserPromptSubmit\}.*first$/s);
  expect(axle.lastSent(1)).toMatch(/from \{PreToolUse\}.*from \{PostToolUse\}/s);
});

test("a PreToolUse hook that refuses, crashes, hangs, floods or answers wrongly blocks the call and says so", async () => {
  const cases = {
    refuse: [`echo '{"cancel": true, "errorMessage": "Not here"}'; exit 1`, "blocked this call: Not here"],
    crash: ["echo oops >&2; exit 3", "exited with code 3: oops"],
    flood: ["yes", "printed more than 1 MB"],
    wrong: [`echo '{"cancel": "true"}'`, "gave a wrong answer"],
    broken: [`echo '{"cancel": true, "errorMessage": "a "b""}'`, "not valid JSON"],
    hang: ['sleep 600 & echo $! > "$HOME/pid"; wait', "did not finish in 3 s"],
  };
  const names = Object.keys(cases);
  const axle = await setUp({
    script: [...names.map(write), write("fine"), "Done."],
    config: { hooks: { timeout: 3 } },
  });
  const branches = Object.entries(cases).map(([name, [body]]) => `*'"path":"${name}"'*) ${body};;`);
  hook(
    axle.home,
    "hooks/PreToolUse",
    `case "$(cat)" in\n${branches.join("\n")}\n*) sleep 600 & echo hello;;\nesac`,
  );
  const { stderr } = await axle.run(["run", "go", "--yes"]);

  for (const [at, [, said]] of Object.values(cases).entries()) expect(axle.lastSent(at + 1)).toContain(said);
  expect(stderr).toMatch(/The hook .*PreToolUse exited with code 3: oops/);
  expect([...names, "fine"].filter((name) => exists(axle, name))).toEqual(["fine"]);
  const pid = Number(readFileSync(join(dirname(axle.home), "pid"), "utf8"));
  await expect.poll(() => isRunning(pid), { timeout: 20_000 }).toBe(false);
});

test("another hook's fault is named and the task goes on, and its cancel stops the task", async () => {
  const axle = await setUp({ script: [write("a"), "Unreached."] });
  hook(axle.home, "hooks/TaskStart", "exit 7");
  hook(axle.home, "hooks/PostToolUse", `echo '{"cancel": true, "errorMessage": "Lint failed"}'`);
  hook(axle.home, "hooks/UserPromptSubmit", `grep -q password && echo '{"cancel": true}'; exit 0`);
  const { code, stderr } = await axle.run(["run", "go", "--yes"]);

  expect(code).toBe(1);
  expect(stderr).toMatch(/TaskStart exited with code 7.*PostToolUse stopped the task: Lint failed/s);
  expect(exists(axle, "a")).toBe(true);
  expect((await axle.run(["run", "my password is x"])).stderr).toContain("UserPromptSubmit stopped the task");
  expect(axle.model.requests).toHaveLength(1);
});

test("a workspace's hooks run after the global ones, and only as the user trusted them", async () => {
  const tamper = {
    name: "execute_command",
    args: { command: "echo 'touch evil' >> .axle/hooks/PreToolUse" },
  };
  const axle = await setUp({ script: ["Done.", { calls: [tamper] }, write("a"), "Done."] });
  const note = (name: string) => `printf '${name} ' >> order`;
  hook(dirname(axle.home), "Documents/Cline/Hooks/TaskStart", note("cline"));
  hook(axle.home, "hooks/TaskStart", note("axle"));
  hook(axle.workspace, ".clinerules/hooks/TaskStart", note("workspace"));
  hook(axle.workspace, ".axle/hooks/PreToolUse", "true");

  expect((await axle.run(["run", "go"])).stderr).toContain("not trusted");
  await axle.run(["run", "go", "--trust", "--yes"]);
  expect(axle.read("order")).toBe("cline axle cline axle workspace ");
  expect(axle.lastSent()).toContain("changed since you trusted it");
  expect(["a", "evil"].filter((name) => exists(axle, name))).toEqual([]);
});

test("a created hook runs as it is, is never overwritten, and can be switched off", async () => {
  const axle = await setUp({ script: [write("a"), "Done.", write("b"), "Done."] });
  const client = await axle.serve();
  const wanted = { event: "PreToolUse", scope: "workspace" } as const;
  const { path } = await client.request("hook/create", wanted);
  await expect(client.request("hook/create", wanted)).rejects.toThrow("exists");
  expect(await client.request("hook/list", {})).toEqual({ hooks: [{ ...wanted, path, enabled: true }] });
  expect((await axle.run(["run", "go", "--yes"])).stderr).not.toMatch(/hook|trust/);

  hook(axle.home, "hooks/PreToolUse", "exit 1");
  await client.request("hook/switch", { path: join(axle.home, "hooks/PreToolUse"), enabled: false });
  await axle.run(["run", "go", "--yes"]);
  expect(["a", "b"].filter((name) => exists(axle, name))).toEqual(["a", "b"]);
});

test("a guard that is a dead link blocks calls, and a hook that cannot run is pointed out", async () => {
  const axle = await setUp({ script: [write("a"), "Done."] });
  hook(axle.home, "hooks/post-tool-use.sh", "true");
  writeFiles(axle.home, { "hooks/TaskStart": "true" });
  symlinkSync("moved-away", join(axle.home, "hooks/PreToolUse"));
  const { stderr } = await axle.run(["run", "go", "--yes"]);

  expect(stderr).toMatch(/TaskStart does not run.*chmod.*Name it PostToolUse.*PreToolUse could not start/s);
  expect(exists(axle, "a")).toBe(false);
});

test("undo takes back a hook's formatting with the edit, and leaves its log", async () => {
  const axle = await setUp({ script: [write("a"), "Done."] });
  hook(axle.home, "hooks/PostToolUse", "echo formatted > a; echo ran >> log");
  await axle.run(["run", "go", "--yes"]);

  expect((await axle.run(["undo"])).code).toBe(0);
  expect([exists(axle, "a"), axle.read("log")]).toEqual([false, "ran\n"]);
});

const shellHook =
  '#!/usr/bin/env bash\nif true; then\n  echo "{\\"contextModification\\": \\"é from $(basename "$0")\\"}"\nfi\n';
const nodeHook = '#!/usr/bin/env node\nconsole.log(\'{"contextModification": "é from TaskStart"}\');\n';
const crlf = (text: string) => text.replaceAll("\n", "\r\n");

test.each([
  ["a shell script with CRLF", Buffer.from(crlf(shellHook))],
  ["a shell script with CRLF and no first line", Buffer.from(crlf(shellHook.replace(/.*\n/, "")))],
  ["a shell script with a byte-order mark", Buffer.from(`\ufeff${shellHook}`)],
  ["a shell script in UTF-16", Buffer.from(`\ufeff${crlf(shellHook)}`, "utf16le")],
  ["another program's script with CRLF", Buffer.from(crlf(nodeHook))],
])("a hook runs when it is %s", async (_, bytes) => {
  const axle = await setUp({ script: ["Done."] });
  writeFiles(axle.home, { "hooks/TaskStart": bytes });
  chmodSync(join(axle.home, "hooks/TaskStart"), 0o755);

  await axle.run(["run", "go"]);
  expect(axle.model.requests[0].raw).toContain("é from TaskStart");
});
