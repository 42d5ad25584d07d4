import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { vsixPath } from "../../../scripts/package-vscode.ts";
import { executablePath } from "../../../scripts/paths.ts";
import { screenshot } from "../../../scripts/testing/browser.ts";
import { launchChromium } from "../../../scripts/testing/chromium.ts";
import { type CodeServer, startCodeServer } from "../../../scripts/testing/code-server.ts";
import { canRunCodeServer } from "../../../scripts/testing/code-server-install.ts";
import { EditorWindow, PATIENCE_MS } from "../../../scripts/testing/code-server-window.ts";
import { type Reply, type Script, startScriptedModel } from "../../../scripts/testing/scripted-model.ts";
import { tempFolder, writeFiles } from "../../../scripts/testing/temp-folder.ts";

const FILES = {
  "greeting.txt": "Hello, world\r\nBye\r\n",
  "draft.txt": "first\n",
  "typing.txt": "",
  "other.txt": "old\n",
  "data.json": '{ "a": 1 }\n',
  "sum.ts": 'export const old: number = "x";\nexport const sum = 1 + 2;\n',
  "apply.py": "x = 1\ny = 2\n",
};
const SLOW = { timeout: 150_000 };

const call = (name: string, args: object): Reply => ({ calls: [{ name, args }] });
const edit = (path: string, search: string, replace: string): Reply =>
  call("replace_in_file", { path, edits: [{ search, replace }] });
const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

let browser: Browser;
let server: CodeServer;
let window: EditorWindow;
let workspace: string;

const read = (name: string): string => readFileSync(join(workspace, name), "utf8");

/** Gives Axle this model, and returns all that its latest request held. */
async function script(replies: Script): Promise<() => string> {
  const model = await startScriptedModel(replies);
  onTestFinished(() => model.close());
  server.useModel(model.url);
  return () => (model.requests.at(-1)?.body.messages ?? []).map(({ content }) => content).join("\n");
}

async function shutDown(): Promise<void> {
  await browser?.close();
  await server?.close();
}

beforeEach(({ task, onTestFailed }) => onTestFailed(() => screenshot(window.page, `failed ${task.name}`)));

describe.skipIf(!canRunCodeServer)("the installed extension", SLOW, () => {
  beforeAll(async () => {
    const settings = { "[json]": { "editor.formatOnSave": true } };
    [browser, server] = await Promise.all([launchChromium(), startCodeServer({ vsix: vsixPath, settings })]);
    workspace = join(server.folder, "project");
    writeFiles(workspace, FILES);
    server.useModel("http://127.0.0.1:1/v1");
    window = await EditorWindow.open(browser, server, workspace);
  });
  afterAll(shutDown);

  beforeEach(async () => {
    await window.command("Axle: New Task");
    await window.shows("What shall we do");
  });

  test("an edit waits through a window reload, shows in the diff view, and once allowed is in the editor", async () => {
    const sent = await script([
      edit("greeting.txt", "world", "Axle"),
      call("read_file", { path: "draft.txt" }),
      "The greeting is new.",
    ]);
    await window.send("Greet Axle");
    await window.gui.getByRole("button", { name: "Allow", exact: true }).waitFor();
    await window.gui.getByRole("textbox", { name: "Message" }).fill("half a thought");
    const [oldCore] = server.cores();

    await window.reload();
    await window.press("Open the diff");
    await window.shows(/Hello,\sworld/, window.editor.locator(".editor.original"));
    await window.shows(/Hello,\sAxle/, window.editor.locator(".editor.modified"));
    await screenshot(window.page, "vscode-approval");
    expect(await window.gui.getByRole("textbox", { name: "Message" }).inputValue()).toBe("half a thought");
    expect(read("greeting.txt")).toBe(FILES["greeting.txt"]);

    // The turn is still in the old core, which must now ask the new window about unsaved text.
    await window.openFile("draft.txt");
    await window.page.keyboard.type("typed after the reload ");
    await window.press("Allow");
    await window.shows("The greeting is new.");
    expect(sent()).toContain("typed after the reload first");
    await window.command("File: Revert File");

    expect(read("greeting.txt")).toBe("Hello, Axle\r\nBye\r\n");
    await window.openFile("greeting.txt");
    await window.shows(/Hello,\sAxle/, window.editor);
    await eventually(server.cores).not.toContain(oldCore);
    expect(server.cores()).toHaveLength(1);
  });

  test("a file with unsaved changes is edited as one step of undo, and the model hears what saving reformats", async () => {
    const sent = await script([edit("data.json", '"a": 1', '"a":1,"b":2'), "Added b.", "Seen."]);
    await window.openFile("data.json");
    await window.page.keyboard.type("  ");
    await window.send("Add b");
    await window.press("Allow");
    await window.shows("Added b.");
    await window.shows('"a":1,"b":2', window.editor);
    expect(read("data.json")).toBe(FILES["data.json"]);

    await window.openFile("data.json");
    await window.page.keyboard.press("Control+z");
    await window.shows(/\s\s\{\s"a":\s1\s\}/, window.editor);
    await window.page.keyboard.press("Control+y");
    // The formatter may still be starting.
    await eventually(() => window.page.keyboard.press("Control+s").then(() => read("data.json"))).toContain(
      '"b": 2',
    );
    await window.send("Look");
    await window.shows("Seen.");
    expect(sent()).toMatch(/data.json was changed after your edit.*\+ +"b": 2/s);
  });

  test("Fix Problem sends the problem, and the model hears of the error that its edit adds", async () => {
    const sent = await script(async ({ raw }, index) => {
      if (index === 0) return edit("sum.ts", "1 + 2", "1 + missing");
      if (raw.includes("New problems") || index > 20) return "Checked.";
      await sleep(1000); // A slow checker is heard at a later step.
      return call("read_file", { path: "sum.ts", limit: index });
    });
    await window.openFile("sum.ts");
    await window.editor.locator(".squiggly-error").waitFor();
    await window.command("Axle: Fix Problem");
    await window.press("Allow");
    await window.shows("Checked.");

    expect(sent()).toContain("Fix this in sum.ts:\n- Line 1: Type 'string' is not assignable");
    expect(sent()).toContain("since your edit:\nsum.ts:2 error: Cannot find name 'missing'. (ts)\n<");
  });

  test("the focus stays where the user types while the agent edits another file", async () => {
    const typing = Promise.withResolvers<void>();
    const sent = await script(async (_, index) => {
      if (index === 0) return edit("other.txt", "old", "new");
      if (index === 1) return typing.promise.then(() => edit("other.txt", "new", "newer"));
      return "Edited twice.";
    });
    await window.send("Edit");
    await window.press("Always");
    await window.page.getByRole("tab", { name: /other.txt/ }).waitFor();
    await window.command("View: Close All Editors");
    await window.openFile("typing.txt");

    let typed = "";
    const done = window.gui.getByText("Edited twice.", { exact: true });
    while (!(await done.isVisible())) {
      await window.page.keyboard.type("ab", { delay: 50 });
      typed += "ab";
      typing.resolve();
    }
    await window.page.keyboard.press("Control+s");

    await eventually(() => read("typing.txt")).toBe(typed);
    expect(read("other.txt")).toBe("newer\n");
    expect(sent()).toContain("The user is in typing.txt");
  });

  test("the selection is added by its key, and a code block is applied after the user has seen the change", async () => {
    const sent = await script(["Try:\n\n```python\nx = 42\n```\n\nThat is all."]);
    await window.openFile("apply.py");
    await window.page.keyboard.press("Shift+ArrowDown");
    await window.page.keyboard.press("Control+'");
    await window.shows("apply.py:1");
    await window.send("Improve this");
    await window.shows("That is all.");
    expect(sent()).toContain("x = 1");
    expect(sent()).not.toContain("y = 2");

    await window.gui.getByText("42").first().hover();
    await window.press("Apply to the open file");
    await window.shows(/x\s=\s42/, window.editor);
    await screenshot(window.page, "vscode-apply");
    expect(read("apply.py")).toBe(FILES["apply.py"]);
    await window.page.locator(".editor-actions").getByRole("button", { name: "Accept the Edit" }).click();
    await window.command("File: Save");
    await eventually(() => read("apply.py")).toBe("x = 42\ny = 2\n");
  });

  test("a running command opens in a terminal, where the user answers it", async () => {
    // It prints while it waits, so that a slow test is not taken for an absent user.
    const command = 'until read -t 2 name; do echo "Name?"; done; echo "Hello $name"';
    const sent = await script([call("execute_command", { command }), "It greeted."]);
    await window.send("Run it");
    await window.press("Allow");
    await window.press("Open in terminal");
    await window.shows("Name?", window.terminal);
    await screenshot(window.page, "vscode-terminal");
    await window.page.keyboard.type("Ada\n");

    await window.shows(/Hello\sAda.*Exit\scode\s0/, window.terminal);
    await window.shows("It greeted.");
    expect(sent()).toContain("Hello Ada");
  });

  test("the output of the user's own terminal can be added to a message", async () => {
    const sent = await script(["I see it."]);
    await window.command("Terminal: Create New Terminal");
    await window.page.locator(".terminal-wrapper.active .terminal-command-decoration").first().waitFor();
    // VS Code hands over none of the output of a command that ends at once.
    await window.page.keyboard.type("sleep 2; printf '\\e[31msum %d\\e[0m\\n' $((6*7))\n");
    await window.page.locator(".terminal-wrapper.active .terminal-command-decoration.success").waitFor();
    await window.command("Axle: Add Terminal Output to Axle");
    await window.shows("Terminal: bash");
    await window.send("What is this?");
    await window.shows("I see it.");

    expect(sent()).toContain("\nsum 42");
    expect(sent()).not.toContain("\x1b");
  });

  test("a killed core is replaced, and the task goes on with its history and draft", async () => {
    await script(["First answer.", { text: "Half an", hang: true }, "Back again."]);
    await window.send("One");
    await window.shows("First answer.");
    await window.send("Two");
    await window.shows("Half an");
    await window.gui.getByRole("textbox", { name: "Message" }).fill("Three");
    for (const pid of server.cores()) process.kill(pid, "SIGKILL");

    await window.shows("stopped in the middle of this turn");
    await window.press("Send");
    await window.shows(/First answer.*Three.*Back again/);
  });

  test("a core that is missing or keeps crashing is named as such, and mending the setting brings it back", async () => {
    server.configure({ "axle.executable": join(server.folder, "nothing") });
    await window.shows(/could not start.*nothing.*axle.executable/);

    writeFiles(server.folder, {
      crash: '#!/bin/sh\necho >> "$0.starts"\necho "out of cheese" >&2\nexit 1\n',
    });
    chmodSync(join(server.folder, "crash"), 0o755);
    server.configure({ "axle.executable": join(server.folder, "crash") });
    await window.shows("keeps stopping. It said: out of cheese");
    await screenshot(window.page, "vscode-crash");
    expect(readFileSync(join(server.folder, "crash.starts"), "utf8")).toHaveLength(5);

    await script(["Mended."]);
    server.configure({});
    await window.gui.getByText("keeps stopping").first().waitFor({ state: "hidden" });
    await window.send("Hello");
    await window.shows("Mended.");
  });

  test("the editor tab shows the sidebar's task, and both follow the theme", async () => {
    await script([
      "One **task**, two views:\n\n```ts\nconst views = 2;\n```",
      edit("draft.txt", "first", "second"),
    ]);
    await window.send("Hello");
    await window.shows("two views");
    await window.command("Axle: Open in Editor Tab");
    await window.shows("two views", window.webview(1).locator("body"));
    await window.send("Edit the draft");
    await window.shows("second", window.webview(1).locator("body"));

    const colours = new Set<string>();
    const themes = { dark: "Dark Modern", light: "Light Modern", "high-contrast": "Default High Contrast" };
    for (const [kind, theme] of Object.entries(themes)) {
      server.configure({ "workbench.colorTheme": theme });
      const body = window.gui.locator(`body.vscode-${kind}`);
      colours.add(await body.evaluate((element) => getComputedStyle(element).color));
      await screenshot(window.page, `vscode-${kind}`);
    }
    expect(colours.size).toBe(3);

    await window.press("Stop");
    await window.command("View: Close All Editors");
  });

  test("a window that closes in the middle of a turn leaves no core behind", async () => {
    await script([{ text: "Thinking on", hang: true }]);
    await window.send("Never end");
    await window.shows("Thinking on");
    await window.goTo(server);

    await window.command("Axle: Go to Chat");
    await window.shows("Open one to begin", window.page.locator(".sidebar"));
    await screenshot(window.page, "vscode-no-folder");
    await eventually(server.cores).toEqual([]);
  });
});

describe.skipIf(!canRunCodeServer)("with AXLE_DEBUG=1", SLOW, () => {
  afterAll(shutDown);

  test("it joins a core on TCP once the workspace is trusted, and gives it every root", async () => {
    const token = { AXLE_TOKEN: "a-token-for-this-test" };
    const home = tempFolder();
    const core = spawn(executablePath, ["serve", "--tcp", "0"], {
      env: { ...token, HOME: home, AXLE_HOME: home, AXLE_DISCOVER: "0" },
    });
    onTestFinished(() => void core.kill());
    const [announcement] = await once(core.stderr, "data");
    const env = {
      ...token,
      AXLE_DEBUG: "1",
      AXLE_DEBUG_PORT: /:(\d+)/.exec(announcement)?.[1],
      AXLE_HOME: home,
    };
    [browser, server] = await Promise.all([
      launchChromium(),
      startCodeServer({ vsix: vsixPath, env, workspaceTrust: true }),
    ]);
    writeFiles(server.folder, {
      "one/a.txt": "",
      "two/b.txt": "in the second root",
      "both.code-workspace": JSON.stringify({ folders: [{ path: "one" }, { path: "two" }] }),
    });
    const sent = await script([call("read_file", { path: "../two/b.txt" }), "Read it."]);
    window = await EditorWindow.open(browser, server, join(server.folder, "both.code-workspace"));

    await window.command("Axle: Go to Chat");
    await window.page.getByRole("button", { name: "Manage Workspace Trust" }).click();
    await screenshot(window.page, "vscode-untrusted");
    await window.page
      .locator(".workspace-trust-editor")
      .getByRole("button", { name: /^Trust/ })
      .first()
      .click();
    await window.page.getByText(/You trust this/).waitFor();
    await window.page
      .locator(".monaco-modal-editor-block")
      .getByRole("button", { name: /^Close/ })
      .first()
      .click();
    await window.send("Read b");
    await window.shows("Read it.");

    expect(sent()).toContain("in the second root");
    expect(server.cores()).toEqual([]);
  });
});
