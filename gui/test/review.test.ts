import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";

const LINES = Array.from({ length: 30 }, (_, at) => `const line${at} = ${at};\n`).join("");
const AUTO = { permissions: { level: "auto" } };
const write = (path: string, content: string) => ({
  calls: [{ name: "write_to_file", args: { path, content } }],
});
const press = (within: Page | Locator, name: string) =>
  within.getByRole("button", { name, exact: true }).click();
const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 20_000 });

test("a review keeps one hunk, reverts another and a file, and undo then shows a conflict", async () => {
  const edited = LINES.replace("= 2;", '= "early";').replace("= 25;", '= "late";');
  const script = [write("src/a.ts", edited), write("notes.md", "# Notes\n"), "All done."];
  const { page, send, read, workspace } = await openGui({
    script,
    config: AUTO,
    files: { "src/a.ts": LINES },
    width: 300,
  });
  await send("Change it");
  await page.getByRole("button", { name: "Undo", exact: true }).waitFor();
  await screenshot(page, "review-bar");
  await press(page, "Review 2 files");

  const file = page.getByRole("region", { name: "src/a.ts" });
  await press(file.getByRole("group", { name: "Change 2 of 2" }), "Keep");
  await file.getByText("Kept").waitFor();
  await screenshot(page, "review-narrow");
  expect(await accessibilityFaults(page)).toEqual([]);

  await press(file.getByRole("group", { name: "Change 1 of 2" }), "Revert");
  await eventually(() => read("src/a.ts")).toBe(LINES.replace("= 25;", '= "late";'));
  await press(page.getByRole("region", { name: "notes.md" }), "Revert file");
  await eventually(() => existsSync(join(workspace, "notes.md"))).toBe(false);

  const mine = LINES.replace("= 25;", '= "mine";');
  writeFileSync(join(workspace, "src/a.ts"), mine);
  await page.getByRole("region", { name: "Review" }).press("Escape");
  await press(page, "Undo");
  const dialog = page.getByRole("dialog");
  await dialog.getByText("Conflict", { exact: true }).waitFor();
  await screenshot(page, "review-conflict");
  expect(read("src/a.ts")).toBe(mine);

  await dialog.getByLabel("Overwrite files in conflict").check();
  await press(dialog, "Undo");
  await eventually(() => read("src/a.ts")).toBe(LINES);
  await press(page, "Redo");
  await press(dialog, "Redo");
  await eventually(() => read("src/a.ts")).toBe(mine);
});

test("a rewind can be taken back, and an earlier message can be edited and run again", async () => {
  const script = [write("a.txt", "one\n"), "Made one.", write("a.txt", "two\n"), "Made two.", "Left it."];
  const { page, send, read, model } = await openGui({
    script,
    config: AUTO,
    width: 1100,
    colorScheme: "dark",
  });
  const reply = (text: string) => page.getByRole("article", { name: "Axle" }).getByText(text);
  const second = page.getByRole("article", { name: "You" }).filter({ hasText: "Make two" });
  const dialog = page.getByRole("dialog");
  await send("Make one");
  await reply("Made one.").waitFor();
  await send("Make two");
  await reply("Made two.").waitFor();

  await press(page, "Review 1 file");
  await page.getByLabel("From").selectOption({ index: 2 });
  await page.locator(".diff-removed", { hasText: "one" }).waitFor();
  await screenshot(page, "review-wide-dark");
  await page.getByRole("region", { name: "Review" }).press("Escape");

  await second.hover();
  await press(second, "Restore to before this message");
  await dialog.getByText("a.txt").waitFor();
  await screenshot(page, "review-restore-dark");
  expect(await accessibilityFaults(page)).toEqual([]);
  await press(dialog, "Restore");
  await reply("Made two.").waitFor({ state: "detached" });
  expect(read("a.txt")).toBe("one\n");
  await eventually(() => page.getByRole("textbox", { name: "Message" }).inputValue()).toBe("Make two");

  await press(page, "Redo");
  await press(dialog, "Redo");
  await reply("Made two.").waitFor();
  expect(read("a.txt")).toBe("two\n");

  await second.hover();
  await press(second, "Edit and run from here");
  await dialog.getByLabel("Your message").fill("Leave it");
  await press(dialog, "Run");
  await reply("Left it.").waitFor();
  expect(read("a.txt")).toBe("one\n");
  expect(model.requests.at(-1)?.raw).not.toContain("Make two");
});

test("a plan is edited and accepted, and the change that follows is edited before it is allowed", async () => {
  const script = ["1. Paint it red.", write("a.txt", "green\n"), "Painted."];
  const { page, send, read, lastSent } = await openGui({
    script,
    files: { "a.txt": "white\r\n" },
    width: 300,
  });
  const dialog = page.getByRole("dialog");
  await press(page, "Plan");
  await send("Paint it");

  await page.getByRole("button", { name: "Accept plan" }).waitFor();
  await screenshot(page, "review-plan");
  await press(page, "Edit plan");
  await dialog.getByRole("textbox").fill("1. Paint it green.");
  await press(dialog, "Accept and act");
  await press(page, "Edit the change");
  expect(lastSent()).toMatch(/Act mode is on.*Paint it green/s);

  await dialog.getByRole("textbox").fill("dark green\n");
  await screenshot(page, "review-revise");
  await press(dialog, "Allow as edited");
  await page.getByRole("article", { name: "Axle" }).getByText("Painted.").waitFor();
  expect(read("a.txt")).toBe("dark green\r\n");
  expect(lastSent()).toContain("+dark green");

  await press(page, "New task");
  await page.getByPlaceholder("Describe a task").waitFor();
});
