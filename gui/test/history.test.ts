import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot, startWeb } from "../../scripts/testing/browser.ts";
import { storeLongTask } from "../../scripts/testing/long-task.ts";
import { button, conversation, editA, messageBox, PATIENT, runs, shows } from "./page.ts";

test("history finds, renames, exports, resumes and deletes a task", async () => {
  const { page, send, model } = await openGui({
    width: 300,
    script: ["About pears.", "About plums.", "Resumed."],
  });
  await send("first");
  await shows(page, "About pears.");
  await send("/new second");
  await shows(page, "About plums.");

  await button(page, "History").click();
  await button(page, "Actions for second").waitFor();
  await page.keyboard.type("pears");
  await button(page, "Actions for second").waitFor({ state: "detached" });
  await button(page, "Actions for first").press("Enter");
  await page.keyboard.press("Enter");
  await page.getByLabel("Title").waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "rename");
  await page.keyboard.type("Fruit\n");

  await button(page, "Actions for Fruit").click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "Export to Markdown" }).click();
  expect((await download).suggestedFilename()).toBe("fruit.md");
  expect(readFileSync(await (await download).path(), "utf8")).toContain("About pears.");

  await page.getByRole("button", { name: /^Fruit/ }).click();
  await send("more");
  await shows(page, "Resumed.");
  expect(model.requests[2]?.raw).toContain("About pears.");

  await messageBox(page).fill("not lost");
  await button(page, "Task actions").click();
  await page.getByRole("menuitem", { name: "Delete" }).click();
  await button(page, "Delete").click();
  await page.getByRole("heading", { name: "New task" }).waitFor();
  expect(await messageBox(page).inputValue()).toBe("not lost");
});

test("tasks run side by side, and history shows which runs and which waits", async () => {
  const { page, send } = await openGui({
    width: 1200,
    script: [runs("touch x"), { text: "Busy", hang: true }],
  });
  await send("asks");
  await button(page, "Allow").waitFor();
  await button(page, "New task").click();
  await send("works");

  await button(page, "works Running").waitFor();
  await button(page, "asks Needs you").click();
  await button(page, "Allow").waitFor();
  await screenshot(page, "side-by-side");
});

test("a reload mid-turn brings back the draft, the conversation and the open approval", async () => {
  const { page, send, read } = await openGui({ files: { "a.txt": "one\n" }, script: [...editA, "Edited."] });
  await send("edit it");
  await button(page, "Allow").waitFor();
  await messageBox(page).fill("half a thought");
  await page.reload();

  await shows(page, "edit it");
  expect(page.url()).not.toContain("token");
  expect(await messageBox(page).inputValue()).toBe("half a thought");
  await button(page, "Allow").click();
  await shows(page, "Edited.");
  expect(read("a.txt")).toBe("two\n");
});

test("after the core is killed, the page finds the next one and keeps what was typed", async () => {
  const gui = await openGui({ width: 300, script: [runs("touch made"), runs("touch made"), "Made."] });
  const { page, web, send } = gui;
  await send("make it");
  await button(page, "Allow").waitFor();
  web.child.kill("SIGKILL");
  await page.getByText("Reconnecting…").waitFor();
  await send("typed meanwhile");
  await page.getByText("Axle is not connected").waitFor();
  await screenshot(page, "lost");

  // The new core has a new token, which the tab that it opens leaves for this one.
  const { url } = await startWeb(gui, ["--port", new URL(web.url).port]);
  const tab = await page.context().newPage();
  await tab.goto(url);
  await tab.close();

  await button(page, "Retry").click();
  expect(await messageBox(page).inputValue()).toBe("typed meanwhile");
  await button(page, "Allow").click();
  await shows(page, "Made.");
});

test("a damaged saved state is dropped", async () => {
  const { page, send } = await openGui({ script: ["Fine."] });
  await messageBox(page).waitFor();
  await page.evaluate(() => sessionStorage.setItem("axle.state", '{"version":1,"workspaces":{"/":null}}'));
  await page.reload();
  await send("hi");
  await shows(page, "Fine.");
  expect(await page.getByRole("alert").count()).toBe(0);
});

test("a long task opens at its end, pages in older items, and follows new text only from the end", async () => {
  const reply = Promise.withResolvers<string>();
  const { page, send, home, workspace } = await openGui({ script: () => reply.promise });
  storeLongTask(home, workspace, "Long", 10_000);
  await button(page, "History").click();
  await page.getByRole("button", { name: /^Long/ }).click();
  const list = conversation(page);
  const distance = () => list.evaluate((box) => box.scrollHeight - box.clientHeight - box.scrollTop);
  const topItem = () =>
    list.evaluate((box) => {
      const rows = [...box.querySelectorAll(".item")];
      const top = rows.find((row) => row.getBoundingClientRect().bottom > box.getBoundingClientRect().top);
      return Number(/item (\d+)/.exec(top?.textContent ?? "")?.[1]);
    });
  await shows(page, "item 10000 of");
  await expect.poll(distance, PATIENT).toBeLessThan(2);

  await send("one more");
  await shows(page, "one more");
  await list.evaluate((box) => box.scrollTo({ top: 0 }));
  await shows(page, "item 9900 of");
  // The page before has arrived, and what was at the top is still there.
  await expect.poll(async () => Math.abs((await topItem()) - 9901), PATIENT).toBeLessThan(3);
  expect(await list.locator(".item").count()).toBeLessThan(60);

  reply.resolve(`${"More text.\n\n".repeat(60)}The end.`);
  await button(page, "Send").waitFor();
  expect(Math.abs((await topItem()) - 9901)).toBeLessThan(3);
  await button(page, "Go to the end").click();
  await shows(page, "The end.");
  await expect.poll(distance, PATIENT).toBeLessThan(2);
});
