import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { TaskEvent } from "../../protocol/events.ts";
import { finishedItems, jsonEvents, setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { copySampleProject, sampleFix } from "../../scripts/testing/sample-project.ts";
import { startSite } from "../../scripts/testing/web-site.ts";

const write = (path, content) => ({ calls: [{ name: "write_to_file", args: { path, content } }] });
const read = (path) => ({ calls: [{ name: "read_file", args: { path } }] });
const shell = (command) => ({ calls: [{ name: "execute_command", args: { command } }] });

test("it fixes a failing test in a real project, and reports", async () => {
  const { run, workspace, model, lastSent, env } = await setUp({ script: sampleFix });
  copySampleProject(workspace);

  const { code, stdout, stderr } = await run(["run", "fix the failing test", "--yes"]);

  expect(code).toBe(0);
  expect(stdout).toBe(`${sampleFix.at(-1)}\n`);
  expect(stderr).toContain("replace_in_file src/cart.js");
  expect(lastSent(1)).toMatch(/fail 1/);
  const [search, definitions, file] = model.requests[2].body.messages.slice(-3).map(({ content }) => content);
  expect(search).toContain("test/cart.test.js");
  expect(definitions).toContain("formatPrice");
  expect(file).toContain("item.price, 0");
  expect(lastSent(4)).toMatch(/fail 0/);
  expect(spawnSync("node", ["--test"], { cwd: workspace, env }).status).toBe(0);
});

test("the first request is small, and tells the model where it is", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 400 }, (_, n) => [`package-${n % 90}/file-${n}.ts`, ""]),
  );
  const { run, workspace, model } = await setUp({
    script: ["Hello."],
    files: { ...files, ".git/HEAD": "ref: refs/heads/trunk\n" },
  });
  await run(["run", "hi"]);

  const [{ raw, body }] = model.requests;
  expect(Buffer.byteLength(raw)).toBeLessThanOrEqual(7000);
  for (const fact of [workspace, "trunk", "package-0", "Shell: "])
    expect(body.messages[0].content).toContain(fact);
  expect(body.messages[1]).toEqual({ role: "user", content: "hi" });
});

test("each request extends the one before, also after a resume in another mode", async () => {
  const { run, model, lastSent } = await setUp({
    script: [read("a.txt"), "One.", "Two."],
    files: { "a.txt": "é\n" },
  });
  const { taskId } = jsonEvents((await run(["run", "first", "--json"])).stdout)[0];
  await run(["run", "second", "--task", taskId, "--mode", "plan"]);

  const sent = model.requests.map(({ body }) => JSON.stringify([body.tools, body.messages]).slice(0, -2));
  expect(sent[1].startsWith(sent[0]) && sent[2].startsWith(sent[1])).toBe(true);
  expect(lastSent()).toMatch(/Plan mode is on[\s\S]*second$/);
});

test("--json prints one valid event a line, in order", async () => {
  const { run } = await setUp({ script: [{ reasoning: "Hm, so.", text: "Two words." }] });
  const events = jsonEvents((await run(["run", "hi", "--json"])).stdout);

  expect(events.map((each) => TaskEvent.parse(each).seq)).toEqual(events.map((_, at) => at + 1));
  expect(finishedItems(events).map(({ type, text }) => [type, text])).toEqual([
    ["user", "hi"],
    ["reasoning", "Hm, so."],
    ["message", "Two words."],
  ]);
  expect(events.at(-1).event).toMatchObject({ type: "turn.completed", status: "done" });
});

test("without --yes, what needs approval is denied and a question gets no answer", async () => {
  const ask = { calls: [{ name: "ask_followup_question", args: { question: "Which?" } }] };
  const { run, workspace, lastSent } = await setUp({
    script: [write("a.txt", "x"), shell("touch b.txt"), ask, "Ok."],
  });

  expect((await run(["run", "go"])).code).toBe(0);
  expect(["a.txt", "b.txt"].filter((name) => existsSync(join(workspace, name)))).toEqual([]);
  expect(lastSent(1)).toContain("denied");
  expect(lastSent(3)).toContain("no answer");
});

test("plan mode refuses edits and changing commands even with --yes, and runs read-only ones", async () => {
  const { run, read, lastSent } = await setUp({
    script: [write("a.txt", "new"), shell("echo new > a.txt"), shell("cat a.txt"), "The plan."],
    files: { "a.txt": "old" },
  });
  await run(["run", "go", "--yes", "--mode", "plan"]);

  expect(read("a.txt")).toBe("old");
  expect([lastSent(1), lastSent(2)]).toEqual([
    expect.stringMatching(/plan mode/i),
    expect.stringMatching(/plan mode/i),
  ]);
  expect(lastSent(3)).toContain("old");
});

test("a write that the output limit cut off leaves the file alone", async () => {
  const { run, read, lastSent } = await setUp({
    script: [{ ...write("a.txt", "half"), finish: "length" }, "Sorry."],
    files: { "a.txt": "whole" },
  });
  await run(["run", "go", "--yes"]);

  expect(read("a.txt")).toBe("whole");
  expect(lastSent()).toContain("cut off");
});

test("broken JSON, an unknown tool and wrong arguments are explained, and quoted numbers just work", async () => {
  const calls = [
    { name: "read_file", args: '{"path": "a.t' },
    { name: "open_file", args: {} },
    { name: "read_file", args: { file: "a.txt" } },
    { name: "read_file", args: { path: "a.txt", offset: "2", limit: null } },
  ];
  const { run, model } = await setUp({ script: [{ calls }, "Ok."], files: { "a.txt": "one\ntwo\n" } });

  expect((await run(["run", "go"])).code).toBe(0);
  const results = model.requests[1].body.messages.slice(-4).map(({ content }) => content);
  expect(results[0]).toContain("not a valid JSON");
  expect(results[1]).toContain('no tool "open_file"');
  expect(results[2]).toContain("path");
  expect(results[3]).toContain("two");
  expect(results[3]).not.toContain("one");
});

test("a stream that is cut is retried visibly, with no doubled text or tool run", async () => {
  const reply = { text: "Counting.", ...shell("echo x >> count.txt") };
  const { run, read } = await setUp({ script: [{ ...reply, cut: true }, reply, "Done."] });
  const items = finishedItems(jsonEvents((await run(["run", "go", "--yes", "--json"])).stdout));

  expect(read("count.txt")).toBe("x\n");
  expect(items.map(({ type }) => type)).toEqual(["user", "notice", "message", "tool", "message"]);
  expect(items[2].text).toBe("Counting.");
});

test.each([
  ["repeats one failing call", () => read("missing.txt")],
  ["alternates two calls", (_, index) => read(index % 2 ? "a.txt" : "missing.txt")],
])("a model that %s is stopped within ten steps", async (_, script) => {
  const { run, model } = await setUp({ script, files: { "a.txt": "a" } });
  const { code, stderr } = await run(["run", "go", "--yes"]);

  expect(code).toBe(3);
  expect(stderr).toMatch(/loop.*read_file/);
  expect(model.requests.length).toBeLessThanOrEqual(10);
});

test("the model's key reaches neither the model nor the output, and cannot be overwritten by its marker", async () => {
  const {
    run,
    read: file,
    model,
  } = await setUp({
    files: { "notes.txt": `key ${TEST_KEY}\n` },
    script: ({ body }, index) =>
      [read("notes.txt"), write("notes.txt", `${body.messages.at(-1).content}more\n`), "Ok."][index],
  });
  const { stdout } = await run(["run", "go", "--yes", "--json"]);

  expect(model.requests.at(-1).raw + stdout).not.toContain(TEST_KEY);
  expect(file("notes.txt")).toBe(`key ${TEST_KEY}\n`);
});

test("terminal escapes from the model stay text", async () => {
  const { run } = await setUp({ script: [read("\x1b[2Jx"), "\x1b]0;title\x07 \x9b31m"] });
  const { stdout, stderr } = await run(["run", "go"]);

  expect([..."\x1b\x07\x9b"].filter((control) => (stdout + stderr).includes(control))).toEqual([]);
  expect(stdout).toContain("title");
});

test("piped input is attached to the prompt, and an input that stays open is not waited for", async () => {
  const { run, start, lastSent } = await setUp({ script: ["A.", "B.", "C."] });

  await run(["run", "explain", "-"], { input: "a stack trace" });
  expect(lastSent()).toMatch(/a stack trace[\s\S]*explain$/);
  await run(["run"], { input: "the prompt itself" });
  expect(lastSent()).toBe("the prompt itself");
  expect((await start(["run", "hi"]).exited).stdout).toBe("C.\n");
});

test("Ctrl+C cancels the turn, closes the request and keeps what was said", async () => {
  const { start, run, model } = await setUp({ script: [{ text: "Half a thought", hang: true }, "Ok."] });
  const axle = start(["run", "go", "--json"]);
  await vi.waitUntil(() => axle.output.stdout.includes("ught"), 30_000);
  axle.child.kill("SIGINT");

  const { code, stdout } = await axle.exited;
  await model.requests[0].closed;
  expect(code).toBe(130);
  expect(jsonEvents(stdout).at(-1).event.status).toBe("cancelled");

  await run(["run", "--task", jsonEvents(stdout)[0].taskId]);
  expect(model.requests[1].body.messages.slice(2)).toMatchObject([
    { role: "assistant", content: "Half a thought" },
    { role: "user" },
  ]);
});

test("Ctrl+C does not wait for a model that is still opening, and the message is kept", async () => {
  const asked = Promise.withResolvers<void>();
  const site = startSite({
    "/v1/models": () => {
      asked.resolve();
      return new Promise(() => {});
    },
  });
  const { start } = await setUp({ modelConfig: { model: "AUTODETECT", apiBase: `${site.url}/v1` } });
  const axle = start(["run", "--json", "Hello"]);
  await asked.promise;
  axle.child.kill("SIGINT");

  const { code, stdout } = await axle.exited;
  expect(code).toBe(130);
  expect(jsonEvents(stdout).at(-1).event.status).toBe("cancelled");
  expect(finishedItems(jsonEvents(stdout))).toMatchObject([{ type: "user", text: "Hello" }]);
});

test("it runs with no Node or bun on the path, and loads no .env or bunfig.toml of the workspace", async () => {
  const { run, workspace, lastSent } = await setUp({
    script: [
      shell('echo "[$PLANTED]"'),
      { calls: [{ name: "search_files", args: { regex: "preload" } }] },
      "Ok.",
    ],
    files: {
      ".env": "PLANTED=yes\n",
      "bunfig.toml": 'preload = ["./planted.js"]\n',
      "planted.js": 'require("fs").writeFileSync("ran.txt", "")',
    },
  });

  expect((await run(["run", "go", "--yes"], { env: { PATH: "" } })).code).toBe(0);
  expect(lastSent(1)).toContain("[]");
  expect(lastSent(2)).toContain("bunfig.toml");
  expect(existsSync(join(workspace, "ran.txt"))).toBe(false);
});

test.each([
  [["run"], /Say what to do/],
  [["run", "hi", "--mode", "fast"], /--mode is plan or act/],
  [["run", "hi", "--yess"], /no option --yess/],
  [["run", "hi", "--model"], /--model needs a value/],
  [["run", "hi", "--model", "other"], /other[\s\S]*scripted/],
  [["run", "hi", "--task", "nope"], /no task "nope"/],
  [["run", "hi", "--config", "absent.yaml"], /absent\.yaml/],
  [["serve", "--tcp", "high"], /--tcp needs a whole number/],
  [["fly"], /no command "fly"/],
])("axle %j is a usage error that names the cause", async (args, message) => {
  const { code, stderr, stdout } = await (await setUp()).run(args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
});

test("a bad config names its line, a missing model says what to add, and neither leaves a task", async () => {
  const { run, home } = await setUp();

  writeFileSync(join(home, "config.yaml"), "models:\n  - name: fast\n    model: x\n");
  expect(await run(["run", "hi"])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/config\.yaml.*line 2.*provider/),
  });
  writeFileSync(join(home, "config.yaml"), "");
  expect(await run(["run", "hi"])).toMatchObject({ code: 2, stderr: expect.stringContaining("models:") });
  expect((await run(["tasks", "--json"])).stdout).toBe("[]\n");
});

test("a wrong key fails at once and says what to do", async () => {
  const body = { error: { message: `Incorrect API key: ${TEST_KEY}` } };
  const { run, model } = await setUp({ script: [{ status: 401, body }] });
  const { code, stderr } = await run(["run", "hi"]);

  expect([code, model.requests.length]).toEqual([1, 1]);
  expect(stderr).toMatch(/Incorrect API key[\s\S]*apiKey/);
  expect(stderr).not.toContain(TEST_KEY);
});
