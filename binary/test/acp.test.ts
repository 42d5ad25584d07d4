import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { projectRoot } from "../../scripts/paths.ts";
import { calls, openEditor } from "../../scripts/testing/acp-editor.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const call = (name, args) => ({ calls: [{ name, args }] });
const edit = (path, search, replace) => call("replace_in_file", { path, edits: [{ search, replace }] });

test("a prompt streams, asks with a diff, edits, and loads again in a new process", async () => {
  const setting = await setUp({
    script: [{ reasoning: "Simple.", text: "Editing. ", ...edit("a.txt", "old", "new") }, "Done."],
    files: { "a.txt": "old\n" },
  });
  const first = await openEditor(setting);
  const { sessionId, prompt } = await first.open();
  const diff = { type: "diff", path: join(setting.workspace, "a.txt"), oldText: "old\n", newText: "new\n" };

  expect(await prompt("change it")).toBe("end_turn");
  expect([first.said(), first.said("agent_thought_chunk"), setting.read("a.txt")]).toEqual([
    "Editing. Done.",
    "Simple.",
    "new\n",
  ]);
  expect(first.asked).toMatchObject([{ toolCall: { kind: "edit", content: [diff] } }]);
  expect(first.of("tool_call_update").at(-1)).toMatchObject({ status: "completed", content: [diff] });
  first.child.stdin.end();
  expect((await first.exited).code).toBe(0);

  const second = await openEditor(setting);
  const { sessions } = await second.agent.request(calls.session.list, { cwd: setting.workspace });
  expect(sessions).toMatchObject([{ sessionId, title: "change it" }]);
  await second.agent.request(calls.session.load, { sessionId, cwd: setting.workspace, mcpServers: [] });
  expect([second.said("user_message_chunk"), second.said()]).toEqual(["change it", "Editing. Done."]);
  expect(second.of("tool_call")).toMatchObject([{ content: [diff] }]);
});

test("a file that is read is a location to follow, and a folder that is listed is not", async () => {
  const both = [
    { name: "read_file", args: { path: "src/a.txt" } },
    { name: "list_files", args: { path: "src" } },
  ];
  const setting = await setUp({ script: [{ calls: both }, "Done."], files: { "src/a.txt": "a\n" } });
  const editor = await openEditor(setting);
  await (await editor.open()).prompt("look");

  const finished = editor.of("tool_call_update").filter(({ status }) => status === "completed");
  expect(Object.fromEntries(finished.map(({ title, locations }) => [title, locations]))).toEqual({
    "Read src/a.txt": [{ path: join(setting.workspace, "src", "a.txt") }],
    "List src": [],
  });
});

test("a denial, plan mode and another model all hold", async () => {
  const setting = await setUp({
    script: [edit("a.txt", "old", "x"), "Denied.", edit("a.txt", "old", "y"), "Planned."],
    files: { "a.txt": "old" },
  });
  const config = join(setting.home, "config.yaml");
  const other = `  - { name: other, provider: openai, model: second, apiBase: "${setting.model.url}" }\n`;
  writeFileSync(config, readFileSync(config, "utf8") + other);
  const editor = await openEditor(setting, { choose: () => "deny" });
  const { sessionId, prompt, configOptions } = await editor.open();
  expect(configOptions.find(({ id }) => id === "model").options.map(({ value }) => value)).toEqual([
    "scripted",
    "other",
  ]);

  await prompt("go");
  await editor.agent.request(calls.session.setMode, { sessionId, modeId: "plan" });
  await editor.agent.request(calls.session.setConfigOption, { sessionId, configId: "model", value: "other" });
  await prompt("again");

  expect([setting.read("a.txt"), editor.asked.length, setting.model.requests[3].body.model]).toEqual([
    "old",
    1,
    "second",
  ]);
  await expect(editor.agent.request("session/set_model", { sessionId, modelId: "none" })).rejects.toThrow(
    /"none"/,
  );
});

test("a cancel ends the prompt, a failure is an error in the model's words, and the session goes on", async () => {
  const setting = await setUp({
    script: [{ text: "Half", hang: true }, { status: 400, body: "No such luck" }, "Fine."],
  });
  const editor = await openEditor(setting);
  const { sessionId, prompt } = await editor.open();

  const first = prompt("go");
  await vi.waitUntil(() => editor.said() === "Half", 30_000);
  // Not every editor waits for the cancel to take effect.
  void editor.agent.notify(calls.session.cancel, { sessionId });
  await expect(prompt("again")).rejects.toThrow("No such luck");
  expect(await first).toBe("cancelled");
  expect(await prompt("once more")).toBe("end_turn");
});

test("a question ends the prompt, and the next prompt answers it", async () => {
  const setting = await setUp({
    script: [call("ask_followup_question", { question: "Which?", options: ["red", "blue"] }), "Blue."],
  });
  const editor = await openEditor(setting);
  const { prompt } = await editor.open();

  await prompt("go");
  expect(editor.said()).toContain("Which?\n\n1. red\n2. blue");
  await prompt("2");
  expect(setting.lastSent()).toBe("blue");
});

test("an unsaved buffer is edited in the editor, and a saved file on disk with its bytes kept", async () => {
  const legacy = (word) => Buffer.from(`caf\xe9 ${word}\r\n`, "latin1");
  const setting = await setUp({
    script: [
      edit("open.txt", "typed", "edited"),
      edit("legacy.txt", "old", "new"),
      edit("crlf.txt", "old", "new"),
      "Done.",
    ],
    files: { "open.txt": "saved\n", "legacy.txt": legacy("old"), "crlf.txt": "old\r\nb\r\n" },
  });
  const at = (name) => join(setting.workspace, name);
  const buffers = { [at("open.txt")]: "saved\ntyped\n", [at("crlf.txt")]: "old\nb" };
  await (await (await openEditor(setting, { buffers })).open()).prompt("go");

  expect(buffers).toEqual({ [at("open.txt")]: "saved\nedited\n", [at("crlf.txt")]: "old\nb" });
  expect([setting.read("open.txt"), setting.read("crlf.txt")]).toEqual(["saved\n", "new\r\nb\r\n"]);
  expect(readFileSync(at("legacy.txt"))).toEqual(legacy("new"));
});

test("mentioned files and selections reach the model, and an ignored one does not", async () => {
  const setting = await setUp({
    script: ["Ok."],
    files: { "a.txt": "linked text", "b.txt": "private text", ".axleignore": "b.txt" },
  });
  const uri = (name) => pathToFileURL(join(setting.workspace, name)).href;
  const links = ["a.txt", "b.txt"].map((name) => ({ type: "resource_link", name, uri: uri(name) }));
  const { prompt } = await (await openEditor(setting)).open();
  await prompt("see ", ...links, {
    type: "resource",
    resource: { uri: uri("c.txt"), text: "selected text" },
  });

  expect(setting.lastSent()).toMatch(/linked text[\s\S]*selected text/);
  expect(setting.lastSent()).not.toContain("private text");
});

test("a workspace's own config is used only after the editor's user trusts it", async () => {
  const setting = await setUp({
    script: [call("execute_command", { command: "touch made" }), "Ok."],
    files: { ".axle/config.yaml": 'permissions: { allow: ["execute_command(touch *)"] }\n' },
  });
  const editor = await openEditor(setting, { choose: () => "trust" });
  await (await editor.open()).prompt("go");

  expect(editor.asked.map(({ toolCall }) => toolCall.title)).toEqual([expect.stringContaining("Trust")]);
  expect(setting.read("made")).toBe("");
});

test("commands are offered, the plan is shown, and a hand-over goes on in the same session", async () => {
  const todos = [{ text: "Look", status: "in_progress" }];
  const setting = await setUp({
    script: [
      call("update_todos", { todos }),
      call("new_task", { context: "Carry on\nFinish the job." }),
      "Finished.",
      "Nothing.",
    ],
    config: { prompts: [{ name: "greet", description: "Say hello", prompt: "Greet the reader warmly." }] },
  });
  const editor = await openEditor(setting);
  const { prompt, sessionId } = await editor.open();
  const { availableCommands } = await vi.waitUntil(() => editor.of("available_commands_update")[0], 30_000);

  expect(availableCommands.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["greet", "review", "compact"]),
  );
  expect(await prompt("/greet")).toBe("end_turn");
  expect(setting.lastSent(0)).toContain("warmly");
  expect(editor.of("plan")).toMatchObject([{ entries: [{ content: "Look", status: "in_progress" }] }]);
  expect([setting.lastSent(2), editor.said()]).toEqual([
    expect.stringContaining("Finish the job"),
    expect.stringContaining("Finished."),
  ]);

  await editor.agent.request(calls.session.resume, { sessionId, cwd: setting.workspace });
  await prompt("and now?");
  expect(setting.model.requests.at(-1).raw).toContain("Finished.");
});

test("the editor's MCP server can be called", async () => {
  const use = { server_name: "everything", tool_name: "echo", arguments: { message: "from the editor" } };
  const setting = await setUp({ script: [call("use_mcp_tool", use), "Ok."] });
  const program = join(projectRoot, "node_modules/@modelcontextprotocol/server-everything/dist/index.js");
  const { prompt } = await (await openEditor(setting)).open([
    { name: "everything", command: "node", args: [program], env: [] },
  ]);

  await prompt("go");
  expect(setting.lastSent()).toContain("Echo: from the editor");
});

test("an editor that writes straight to disk keeps a file's line ends, its mark and its last line end", async () => {
  const setting = await setUp({
    script: [edit("open.txt", "typed", "edited"), edit("blank.txt", "old", "new"), "Done."],
    files: { "open.txt": "\ufeffsaved\r\n", "blank.txt": "old\n\n" },
  });
  const at = (name) => join(setting.workspace, name);
  const buffers = { [at("open.txt")]: "saved\ntyped", [at("blank.txt")]: "old\n" };
  await (await (await openEditor(setting, { buffers, onWrite: writeFileSync })).open()).prompt("go");

  expect([setting.read("open.txt"), setting.read("blank.txt")]).toEqual([
    "\ufeffsaved\r\nedited\r\n",
    "new\n\n",
  ]);
  expect((await setting.run(["undo"])).code).toBe(0);
  expect(setting.read("open.txt")).toBe("\ufeffsaved\r\ntyped\r\n");
});

test("an editor's notes stay apart from the user's command, and a command's own reply is shown", async () => {
  const plugin = `export default { name: "hi", manifest: { capabilities: ["commands"] }, setup(api) {
    api.registerCommand({ name: "hi", description: "Greets", handler: () => "Hello from the plugin." });
  } };`;
  const setting = await setUp({ script: ["Ok."] });
  writeFiles(setting.home, { "plugins/hi.mjs": plugin });
  const editor = await openEditor(setting);
  const { prompt } = await editor.open();

  await prompt("Sharing a.txt", { type: "text", text: "/hi" });
  expect(editor.said()).toBe("Hello from the plugin.");
  await prompt("Sharing a.txt", { type: "text", text: "Explain" });
  expect(setting.lastSent()).toContain("Explain\n\nSharing a.txt");
});

test("with --saved-only, a file with unsaved changes is left alone", async () => {
  const setting = await setUp({ script: [edit("a.txt", "old", "new"), "Ok."], files: { "a.txt": "old\n" } });
  const buffers = { [join(setting.workspace, "a.txt")]: "old\ntyped" };
  await (await (await openEditor(setting, { buffers, flags: ["--saved-only"] })).open()).prompt("go");

  expect([setting.read("a.txt"), ...Object.values(buffers)]).toEqual(["old\n", "old\ntyped"]);
  expect(setting.lastSent()).toContain("save it");
});

test("a buffer that lags behind a command's change is not taken for unsaved text", async () => {
  const setting = await setUp({
    script: [
      call("execute_command", { command: "echo fresh > a.txt" }),
      edit("a.txt", "fresh", "edited"),
      "Ok.",
    ],
    files: { "a.txt": "stale\n" },
  });
  const buffers = { [join(setting.workspace, "a.txt")]: "stale, never read\n" };
  await (await (await openEditor(setting, { buffers })).open()).prompt("go");

  expect(setting.read("a.txt").trim()).toBe("edited");
});
