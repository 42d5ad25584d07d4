import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { vsixPath } from "../../../scripts/package-vscode.ts";
import { screenshot } from "../../../scripts/testing/browser.ts";
import { launchChromium } from "../../../scripts/testing/chromium.ts";
import { type CodeServer, startCodeServer } from "../../../scripts/testing/code-server.ts";
import { canRunCodeServer } from "../../../scripts/testing/code-server-install.ts";
import { EditorWindow, PATIENCE_MS } from "../../../scripts/testing/code-server-window.ts";
import { startFillServer } from "../../../scripts/testing/fill-server.ts";
import { startScriptedModel } from "../../../scripts/testing/scripted-model.ts";
import { writeFiles } from "../../../scripts/testing/temp-folder.ts";

const CART =
  "def total(items):\r\n    result = 0\r\n    for item in items:\r\n        result += item\r\n    return result\r\n";

const fenced = (code: string): string => `\`\`\`python\n${code.replaceAll("\r", "")}\`\`\``;

let browser: Browser;
let server: CodeServer;
let window: EditorWindow;
let workspace: string;

/** Saves until the file has this text, as the key before may still be taking effect. */
async function expectSaved(name: string, text: string): Promise<void> {
  const saved = async (): Promise<string> => {
    const onDisk = readFileSync(join(workspace, name), "utf8");
    if (onDisk !== text) await window.page.keyboard.press("Control+s");
    return onDisk;
  };
  await expect.poll(saved, { timeout: PATIENCE_MS, interval: 500 }).toBe(text);
}

const lens = (title: string) =>
  window.editor.locator(".codelens-decoration a").getByText(title, { exact: true });

async function instruct(title: string, instruction: string): Promise<void> {
  await window.page.keyboard.press("Control+i");
  await window.shows(title, window.page.locator(".quick-input-widget:visible"));
  await window.page.keyboard.type(`${instruction}\n`);
}

describe.skipIf(!canRunCodeServer)("in the editor", { timeout: 150_000 }, () => {
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchChromium(), startCodeServer({ vsix: vsixPath })]);
    workspace = join(server.folder, "project");
    writeFiles(workspace, { "ghost.py": "", "cart.py": CART, "left.py": CART });
    server.useModel("http://127.0.0.1:1/v1");
    window = await EditorWindow.open(browser, server, workspace);
  }, 150_000);
  beforeEach(({ task, onTestFailed }) => onTestFailed(() => screenshot(window.page, `failed ${task.name}`)));
  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  test("ghost text is taken by the word and whole, and a failing model shows only in the status bar", async () => {
    let isDown = false;
    const fill = startFillServer(({ body }) => {
      if (isDown) return new Response("Out of memory", { status: 500 });
      return body.prompt.includes("total = <|fim_suffix|>") ? "price * count" : [fill.hang];
    });
    onTestFinished(() => fill.close());
    const model = {
      name: "fill",
      provider: "openai",
      model: "qwen2.5-coder",
      apiBase: fill.url,
      roles: ["autocomplete"],
    };
    server.useModel("", { models: [model] });
    const { page, editor } = window;
    const status = page.locator('.statusbar-item[id$="axle.completion"]');

    await window.openFile("ghost.py");
    // VS Code starts extensions after the window is ready, and keys typed before that ask nobody.
    const typeUntilAsked = async (): Promise<number> => {
      if (fill.requests.length > 0) return fill.requests.length;
      await page.keyboard.press("Control+a");
      await page.keyboard.type("total =");
      return 0;
    };
    await expect.poll(typeUntilAsked, { timeout: PATIENCE_MS, interval: 1500 }).toBeGreaterThan(0);
    await page.keyboard.type(" ");
    await fill.requests[0]?.closed;
    await window.shows(/price/, editor.locator(".ghost-text-decoration"));
    await screenshot(page, "vscode-ghost-text");
    await page.keyboard.press("Control+ArrowRight");
    await expectSaved("ghost.py", "total = price");
    await window.shows(/count/, editor.locator(".ghost-text-decoration"));
    await page.keyboard.press("Tab");
    await expectSaved("ghost.py", "total = price * count");

    isDown = true;
    await page.keyboard.type("\nx = ");
    await window.shows("no completions", status);
    expect(await page.locator(".notification-toast", { hasText: /Axle|memory/ }).count()).toBe(0);
    await status.click();
    await screenshot(page, "vscode-completion-menu");
    await page.getByText("Snooze for 30 minutes").click();
    await status.locator(".codicon-bell-slash").waitFor();
    await status.click();
    await page.getByText("Open settings and accept rates").click();
    await window.shows("1 of 1 accepted");
  });

  test("an inline edit is decided by the hunk, refined, undone in one step, and keeps what is typed meanwhile", async () => {
    const first = CART.replace("(items)", "(items: list)").replace("return result", "return round(result)");
    const second = first.replace("= 0", "= 0.0").replace("round(result)", "result");
    const model = await startScriptedModel([
      { text: fenced(first), delayMs: 20 },
      fenced(second),
      { text: "```python\ndef sum_of(items):\n    result = 0\n", hang: true },
    ]);
    onTestFinished(() => model.close());
    server.useModel(model.url);
    const { page, editor } = window;

    await window.openFile("cart.py");
    await instruct("Edit with Axle", "Add types, and round");
    await lens("Accept all").waitFor();
    await screenshot(page, "vscode-inline-edit");
    await lens("Reject").last().click();
    await lens("Accept all").waitFor({ state: "detached" });
    await instruct("Refine the edit", "Use floats");
    await window.shows(/0\.0/, editor);
    await lens("Refine").waitFor();
    expect(model.requests[1]?.raw).toContain("items: list");
    await expectSaved("cart.py", second);
    await page.keyboard.press("Control+z");
    await editor.getByText("list").waitFor({ state: "detached" });
    await expectSaved("cart.py", CART);

    await page.keyboard.press("Control+a");
    await window.command("Axle: Go to Chat");
    await window.send("/edit Rename it");
    await window.shows("sum_of", editor);
    await page.keyboard.press("Control+End");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type(" + tax");
    await screenshot(page, "vscode-inline-streaming");
    await page.keyboard.press("Escape");
    await editor.getByText("sum_of").waitFor({ state: "detached" });
    await expectSaved("cart.py", CART.replace("return result", "return result + tax"));
  });

  test("an undecided edit that auto save wrote is reported when its tab closes, and outlives the core", async () => {
    const model = await startScriptedModel([fenced(CART.replace("(items)", "(items: list)"))]);
    onTestFinished(() => model.close());
    server.useModel(model.url);
    // With a delay of a second or less, a tab never shows as unsaved.
    server.configure({ "files.autoSave": "afterDelay", "files.autoSaveDelay": 1100 });
    // The editor must know of the save too: after an undo during one, VS Code wrongly takes the file for saved.
    const saved = async () => {
      const text = readFileSync(join(workspace, "left.py"), "utf8");
      return (await window.activeTab.getAttribute("class"))?.includes("dirty") ? "(unsaved)" : text;
    };
    const onDisk = () => expect.poll(saved, { timeout: PATIENCE_MS });

    await window.openFile("left.py");
    await instruct("Edit with Axle", "Add types");
    await lens("Refine").waitFor();
    // A slip that wipes the file out ends the edit. Undo leads back into it.
    await window.page.keyboard.press("Control+a");
    await window.page.keyboard.press("Delete");
    await lens("Refine").waitFor({ state: "detached" });
    await onDisk().toBe("");
    await window.page.keyboard.press("Control+z");
    await lens("Refine").waitFor();
    await onDisk().toContain("items: list");
    await window.command("View: Close Editor");
    await window.shows("old and new lines", window.page.locator(".notification-toast"));
    for (const pid of server.cores()) process.kill(pid, "SIGKILL");
    await window.page.getByRole("button", { name: "Review", exact: true }).click();
    await lens("Reject").click();
    await onDisk().toBe(CART);
  });
});
