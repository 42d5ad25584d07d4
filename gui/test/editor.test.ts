import { join } from "node:path";
import { expect, test } from "vitest";
import type { ToGui, ToHost } from "../../protocol/gui-messages.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { newPage, sendMessage, startWeb } from "../../scripts/testing/browser.ts";
import { button, editA, messageBox, PATIENT, shows } from "./page.ts";

test("in a host other than VS Code, the page speaks through axleHost and offers the editor's actions", async () => {
  const setting = await setUp({
    files: { "a.txt": "one\n" },
    script: [...editA, "```js src/b.js\nlet b;\n```"],
  });
  const selection = {
    path: join(setting.workspace, "a.txt"),
    text: "picked words",
    startLine: 1,
    endLine: 1,
  };
  const [core, web, page] = await Promise.all([
    setting.serve({ "host/selection": () => selection }),
    startWeb(setting),
    newPage(),
  ]);

  // A whole, if small, host: one channel to the core, and a list of what it was asked to do.
  const asked: ToHost[] = [];
  const tell = (message: ToGui) => page.evaluate((data) => postMessage(data), message).catch(() => {});
  core.on("channel/message", ({ message }) => void tell({ type: "rpc", message }));
  await page.exposeFunction("toHost", (message: ToHost) => {
    if (message.type === "rpc")
      void core.request("channel/send", { channel: "page", message: message.message });
    else if (message.type === "ready") {
      void tell({ type: "connected", workspaceRoots: [setting.workspace] });
      void tell({ type: "compose", text: "Explain" });
    } else if (message.type !== "saveState") asked.push(message);
  });
  await page.addInitScript("window.axleHost = { postMessage: (message) => toHost(message) }");
  await page.goto(web.url);

  await expect.poll(() => messageBox(page).inputValue(), PATIENT).toBe("Explain");
  await page.keyboard.type(" @sel");
  await page.getByRole("option", { name: /^Selection/ }).click();
  await page.getByRole("button", { name: /^a\.txt:1/ }).click();
  await sendMessage(page, "go");
  await page.getByRole("region", { name: "Approval" }).getByRole("button", { name: "Open the diff" }).click();
  await button(page, "Allow").click();
  await shows(page, "let b;");
  await button(page, "Insert at cursor").click();
  await button(page, "Apply to src/b.js").click();

  expect(setting.lastSent(0)).toContain("picked words");
  await expect
    .poll(() => asked, PATIENT)
    .toMatchObject([
      { type: "openFile", path: selection.path, line: 1 },
      { type: "showDiff" },
      { type: "insertCode", code: "let b;" },
      { type: "applyCode", code: "let b;", path: join(setting.workspace, "src", "b.js") },
    ]);

  await page.evaluate(() => document.body.classList.add("vscode-high-contrast"));
  expect(await page.evaluate(() => ({ ...document.documentElement.dataset }))).toEqual({
    scheme: "dark",
    contrast: "more",
  });
});
