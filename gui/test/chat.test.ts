import { expect, test } from "vitest";
import { demoScript } from "../../scripts/demo/script.ts";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import type { Script } from "../../scripts/testing/scripted-model.ts";
import { button, conversation, editA, PATIENT, runs, shows } from "./page.ts";

test.each([
  { name: "narrow-light", width: 300, colorScheme: "light" },
  { name: "wide-dark", width: 1200, colorScheme: "dark" },
  { name: "narrow-contrast", width: 300, colorScheme: "dark", contrast: "more" },
] as const)(
  "the demo mends its project, and axe finds no serious fault: $name",
  async ({ name, ...look }) => {
    let script: Script = [];
    const { page, send, read, workspace } = await openGui({
      ...look,
      script: (...args) => (Array.isArray(script) ? "" : script(...args)),
      modelConfig: { contextLength: 32_000 },
    });
    script = demoScript(workspace);
    async function check(state: string): Promise<void> {
      expect(await accessibilityFaults(page)).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(look.width);
      await screenshot(page, `${name}-${state}`);
    }
    await page.getByRole("textbox", { name: "Message" }).waitFor();
    await check("welcome");

    await send("Fix the failing test");
    await button(page, "Allow").click();
    const change = page.getByRole("group", { name: "Proposed change" });
    await change.locator("span[style*=keyword]").first().waitFor();
    expect(await change.locator("mark").allTextContents()).toEqual([" * item.quantity"]);
    await check("approval");

    await button(page, "Allow").click();
    await page.getByRole("group", { name: "Proposed action" }).waitFor();
    await button(page, "Allow").click();
    await page.locator(".katex").waitFor();
    await page.getByRole("img", { name: /A diagram/ }).evaluate((image: HTMLImageElement) => image.decode());
    await page.getByRole("cell", { name: "$7.50" }).waitFor();
    expect(read("src/cart.js")).toContain("item.price * item.quantity");
    await expect
      .poll(
        () => conversation(page).evaluate((box) => box.scrollHeight - box.clientHeight - box.scrollTop),
        PATIENT,
      )
      .toBeLessThan(2);
    await check("done");
  },
);

test("an edit that is denied with a reason changes nothing, and the model reads the reason", async () => {
  const { page, send, read, lastSent } = await openGui({
    files: { "a.txt": "one\n" },
    script: [...editA, "Understood."],
  });
  await send("edit");
  await page.getByLabel("Reason to deny").fill("keep it as it is");
  await page.keyboard.press("Enter");

  await shows(page, "Understood.");
  expect(lastSent()).toContain("keep it as it is");
  expect(read("a.txt")).toBe("one\n");
});

test("after Always, the same command does not ask again", async () => {
  const touch = runs("touch made");
  const { page, send, read } = await openGui({ script: [touch, touch, "Twice."] });
  await send("go");
  await button(page, "Always").click();
  await shows(page, "Twice.");
  expect(read("made")).toBe("");
});

test("a question is answered with an option, or in the composer", async () => {
  const asks = (question: string) => ({
    calls: [{ name: "ask_followup_question", args: { question, options: ["SQLite", "Postgres"] } }],
  });
  const { page, send, lastSent } = await openGui({
    width: 300,
    script: [asks("Which store?"), asks("And for tests?"), "Fine."],
  });
  await send("go");
  await button(page, "Postgres").waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "question");
  await button(page, "Postgres").click();

  await page.getByRole("region", { name: "Question" }).getByText("And for tests?").waitFor();
  await send("Plain files");
  await shows(page, "Fine.");
  expect([lastSent(1), lastSent(2)]).toEqual([
    expect.stringContaining("Postgres"),
    expect.stringContaining("Plain files"),
  ]);
});

test("a failed turn shows its cause, and Retry goes on with no new message", async () => {
  const refusal = { status: 400, body: { error: { message: "The moon is in the way." } } };
  const { page, send } = await openGui({
    width: 300,
    script: [refusal, { reasoning: "Second thoughts", text: "Clear now." }],
  });
  await send("go");
  await shows(page, "The moon is in the way.");
  await button(page, "Retry").waitFor();
  await screenshot(page, "error");
  await button(page, "Retry").click();

  await shows(page, "Clear now.");
  expect(await page.getByRole("article", { name: "You" }).count()).toBe(1);
  expect(await page.getByText("Second thoughts").count()).toBe(0);
  await button(page, "Thought").click();
  await shows(page, "Second thoughts");
  await page.getByText("cost unknown").waitFor();
});

test("a long command shows its output live, and can be left running or stopped", async () => {
  const long = runs("touch started; echo tick$((40+2)); sleep 600");
  const { page, send, lastSent } = await openGui({
    width: 300,
    script: [long, "Left running.", long, "It was stopped."],
  });
  await send("go");
  await button(page, "Allow").click();
  await shows(page, "tick42");
  await button(page, "Stop command").waitFor();
  await screenshot(page, "command");
  await button(page, "Continue in background").click();
  await shows(page, "Left running.");
  expect(lastSent()).toContain("Commands still running: 1");

  await button(page, "Send").waitFor();
  await send("again");
  await button(page, "Allow").click();
  await button(page, "Stop command").click();
  await shows(page, "It was stopped.");
});

test("an approval leaves the focus where the user is typing", async () => {
  const go = Promise.withResolvers<void>();
  const { page, send } = await openGui({ width: 1200, script: () => go.promise.then(() => runs("touch x")) });
  await send("go");
  await button(page, "Stop").waitFor();
  await page.getByLabel("Search tasks").click();
  go.resolve();

  await button(page, "Allow").waitFor();
  await page.keyboard.type("abc");
  expect(await page.getByLabel("Search tasks").inputValue()).toBe("abc");
});
