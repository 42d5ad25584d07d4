import { execFile, execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { VERSION } from "../../core/version.ts";
import { buildSdk, sdkFolder } from "../../scripts/build-sdk.ts";
import { executablePath } from "../../scripts/paths.ts";
import { runTool } from "../../scripts/run-tool.ts";
import { type Setting, setUp } from "../../scripts/testing/axle.ts";
import { startScriptedModel } from "../../scripts/testing/scripted-model.ts";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { createTool, joinAxle, type RunResult, startAxle } from "./index.ts";

beforeAll(buildSdk);

const call = (name: string, args: object = {}) => ({ calls: [{ name, args }] });

/** Runs an example on real Node, from a project that has only the built package. */
function runExample(axle: Setting, [script = "", ...args]: string[], { input = "", env = {} } = {}) {
  const project = tempFolder();
  cpSync(sdkFolder, join(project, "node_modules", "@axle", "sdk"), { recursive: true });
  cpSync(join(sdkFolder, "examples"), project, { recursive: true });
  const running = promisify(execFile)("node", [join(project, script), ...args], {
    cwd: axle.workspace,
    env: { ...axle.env, ...env, AXLE_EXECUTABLE: executablePath },
  });
  running.child.stdin?.end(input);
  return running;
}

test("the package has Axle's version, and its types check the examples", async () => {
  expect((await Bun.file(join(sdkFolder, "package.json")).json()).version).toBe(VERSION);
  expect(await runTool("tsc", "--project", join(sdkFolder, "examples"))).toBe(true);
});

test("the GitHub example gives the model a repository's issues", async () => {
  const github = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    routes: {
      "/repos/team/app/issues": Response.json([
        { number: 7, title: "Crash" },
        { number: 8, title: "Patch", pull_request: {} },
      ]),
    },
  });
  onTestFinished(() => github.stop(true));
  const axle = await setUp({ script: [call("list_github_issues", { repository: "team/app" }), "Fix 7."] });

  const env = { GITHUB_API_URL: github.url.origin };
  expect((await runExample(axle, ["github-issues/main.mjs", "team/app"], { env })).stdout).toBe("Fix 7.\n");
  expect(axle.lastSent()).toBe('[{"number":7,"title":"Crash"}]');
});

test("the context example attaches recent commits", async () => {
  const axle = await setUp({ script: ["Notes."] });
  const identity = ["-c", "user.name=t", "-c", "user.email=t@example.com"];
  execFileSync("git", ["init", "--quiet"], { cwd: axle.workspace });
  execFileSync("git", [...identity, "commit", "--allow-empty", "-m", "Add plums"], { cwd: axle.workspace });
  cpSync(join(sdkFolder, "examples/context-provider/config.ts"), join(axle.home, "config.ts"));

  expect((await runExample(axle, ["context-provider/main.mjs"])).stdout).toBe("Notes.\n");
  expect(axle.lastSent()).toContain("Add plums");
});

test("the review example uses its own prompt, and a tool in its own process", async () => {
  const axle = await setUp({
    script: [call("report_problem", { path: "a.ts", line: 3, problem: "Off by one" }), "One defect."],
  });
  await expect(runExample(axle, ["review-diff.mjs"], { input: "+ i <= length" })).rejects.toMatchObject({
    code: 1,
    stdout: "a.ts:3: Off by one\n",
    stderr: "One defect.\n",
  });
  const [system, user] = axle.model.requests[0]?.body.messages ?? [];
  expect(system?.content).toMatch(/^You review code.*Folder/s);
  expect(user?.content).toContain("+ i <= length");
});

test("a program joins a window's core, and runs turns with an inline model whose key stays secret", async () => {
  const setting = await setUp();
  const window = await setting.serve();
  await window.request("task/list", {});
  const { home, workspace: folder } = setting;
  const axle = await vi.waitFor(() => joinAxle({ home, folder }), 20_000);
  onTestFinished(axle.close);

  const own = await startScriptedModel([
    ...[call("echo", { word: "x" }), call("echo", { word: 1 }), call("echo", { word: "throw" }), "first"],
    ...[call("echo", { word: "x" }), "second"],
    call("echo", { word: "x" }),
    { text: "…", hang: true },
  ]);
  onTestFinished(() => own.close());
  const apiKey = "sk-inline-0123456789";
  const echo = createTool({
    name: "echo",
    description: "Echoes.",
    inputSchema: z.object({ word: z.string() }),
    execute({ word }: { word: string }) {
      if (word === "throw") throw new Error("no such word");
      return `${word} ${apiKey}`;
    },
  });
  const model = { provider: "openai", model: "mine", apiBase: own.url, apiKey };
  const task = await axle.createTask({ model, tools: [echo] });
  const toolsOf = ({ items }: RunResult) => items.filter(({ type }) => type === "tool");

  const first = await task.run("go", { onApproval: () => "allow" }).result;
  expect(first).toMatchObject({ status: "done", text: "first" });
  expect(toolsOf(first)).toMatchObject([
    { text: "x [secret hidden by Axle]" },
    { status: "failed", text: expect.stringContaining("Wrong arguments") },
    { status: "failed", text: expect.stringContaining("no such word") },
  ]);
  expect(own.requests[0]?.headers.authorization).toBe(`Bearer ${apiKey}`);
  expect(toolsOf(await task.run("again").result)).toMatchObject([{ status: "denied" }]);
  await expect(
    task.run("go", { onApproval: () => Promise.reject(new Error("mine")) }).result,
  ).rejects.toThrow("mine");

  const last = task.run("hang");
  for await (const event of last) if (event.type === "item.delta") await last.cancel();
  expect((await last.result).status).toBe("cancelled");
  expect(setting.model.requests).toHaveLength(0);
  expect((await window.request("task/list", {})).tasks).toMatchObject([{ id: task.id }]);
});

test("wrong options, a broken plugin and a missing or dying core give errors that name the cause", async () => {
  const setting = await setUp({ script: [{ text: "…", hang: true }] });
  const { home, workspace: folder } = setting;
  await expect(startAxle({ executable: join(home, "none") })).rejects.toThrow(/Cannot start .*none.*ENOENT/);
  await expect(joinAxle({ home })).rejects.toThrow(/No core .* use startAxle/);

  const window = await setting.serve();
  await window.request("task/list", {});
  const axle = await vi.waitFor(() => joinAxle({ home, folder }), 20_000);
  await expect(axle.run("go", { plugins: [join(home, "none.ts")] }).result).rejects.toThrow("does not exist");
  await expect(axle.createTask({ model: { provider: "openai", model: "" } })).rejects.toThrow(
    "The model is wrong",
  );
  expect((await window.request("task/list", {})).tasks).toEqual([]);

  writeFiles(folder, { "guard.ts": 'throw new Error("no token");' });
  const guarded = await axle.run("go", { plugins: [join(folder, "guard.ts")] }).result;
  expect(guarded).toMatchObject({ status: "failed", error: 'The plugin "guard" did not load: no token.' });

  const dying = async () => {
    for await (const event of axle.run("go")) if (event.type === "item.delta") window.child.kill("SIGKILL");
  };
  await expect(dying()).rejects.toThrow("ended in the middle of the turn");
});
