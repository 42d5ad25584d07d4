import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { vsixPath } from "../../../scripts/package-vscode.ts";
import { screenshot } from "../../../scripts/testing/browser.ts";
import { launchChromium } from "../../../scripts/testing/chromium.ts";
import { startCodeServer } from "../../../scripts/testing/code-server.ts";
import { canRunCodeServer } from "../../../scripts/testing/code-server-install.ts";
import { EditorWindow, PATIENCE_MS } from "../../../scripts/testing/code-server-window.ts";
import { startScriptedModel } from "../../../scripts/testing/scripted-model.ts";
import { writeFiles } from "../../../scripts/testing/temp-folder.ts";

const LINES = Array.from({ length: 16 }, (_, at) => `line${at}\n`).join("");
const PROPOSED = LINES.replace("line1\n", "early\n").replace("line14", "late");
const COMMAND = "touch started; until grep -q saved mine.txt; do sleep 0.1; done; sleep 2";

const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

test.skipIf(!canRunCodeServer)(
  "a proposal is revised and a hunk reverted in the diff view, and a save during a command stays the user's",
  { timeout: 240_000 },
  async () => {
    const model = await startScriptedModel([
      { calls: [{ name: "write_to_file", args: { path: "a.txt", content: PROPOSED } }] },
      { calls: [{ name: "execute_command", args: { command: COMMAND } }] },
      "All done.",
    ]);
    const [browser, server] = await Promise.all([launchChromium(), startCodeServer({ vsix: vsixPath })]);
    onTestFinished(async () => {
      await browser.close();
      await Promise.all([server.close(), model.close()]);
    });
    const workspace = join(server.folder, "project");
    const read = (name: string) => readFileSync(join(workspace, name), "utf8");
    writeFiles(workspace, { "a.txt": LINES, "mine.txt": "" });
    server.useModel(model.url);
    const window = await EditorWindow.open(browser, server, workspace);
    const { page } = window;
    const clickRight = (text: string) =>
      window.editor.locator(".editor.modified .view-line", { hasText: text }).click();

    await window.command("Axle: New Task");
    await window.send("Change it");
    await window.press("Open the diff");
    await clickRight("late");
    await page.keyboard.press("End");
    await page.keyboard.type("r");
    await screenshot(page, "vscode-revise");
    await window.press("Allow");
    await eventually(() => read("a.txt")).toBe(PROPOSED.replace("late", "later"));
    await page.locator(".tab", { hasText: "proposed" }).waitFor({ state: "detached" });

    await window.shows("touch started");
    await window.press("Allow");
    await eventually(() => existsSync(join(workspace, "started"))).toBe(true);
    await window.openFile("mine.txt");
    await page.keyboard.type("saved");
    await page.keyboard.press("Control+S");
    await window.shows("All done.");
    expect(model.requests[1]?.raw).toContain("+later");

    await window.press("Review 2 files");
    await window.gui
      .getByRole("region", { name: "a.txt" })
      .getByRole("button", { name: "Open the diff" })
      .click();
    await clickRight("early");
    await screenshot(page, "vscode-review");
    await page.getByRole("button", { name: "Revert This Change" }).click();
    await eventually(() => read("a.txt")).toBe(LINES.replace("line14", "later"));

    await page.getByRole("button", { name: "Keep All Changes in This File" }).click();
    await page.locator(".tab", { hasText: "(review)" }).waitFor({ state: "detached" });
  },
);
