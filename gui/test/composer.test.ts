import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import { button, editA, messageBox, PATIENT, shows } from "./page.ts";

/** Pastes or drops a file: a real picture of that width, or bytes that only claim to be one. */
function give(page: Page, how: "paste" | "drop", name: string, width?: number): Promise<void> {
  return messageBox(page).evaluate(
    async (box, { how, name, width }) => {
      const canvas = new OffscreenCanvas(width ?? 1, 40);
      canvas.getContext("2d")?.fillRect(0, 0, 20, 20);
      const data = new DataTransfer();
      data.items.add(new File([width ? await canvas.convertToBlob() : "junk"], name, { type: "image/png" }));
      const init = { bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data };
      box.dispatchEvent(how === "paste" ? new ClipboardEvent(how, init) : new DragEvent(how, init));
    },
    { how, name, width },
  );
}

test("Enter that confirms a composition does not send, nor does Shift+Enter", async () => {
  const { page, model, lastSent } = await openGui({ script: ["Read."] });
  await messageBox(page).click();
  const input = await page.context().newCDPSession(page);
  await input.send("Input.imeSetComposition", { text: "にほん", selectionStart: 3, selectionEnd: 3 });
  await input.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Enter", windowsVirtualKeyCode: 13 });
  await input.send("Input.insertText", { text: "日本" });
  // Safari's order: the composition has ended, and the key carries the code 229.
  await input.send("Input.dispatchKeyEvent", {
    type: "rawKeyDown",
    key: "Enter",
    windowsVirtualKeyCode: 229,
  });
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("two\n");

  await shows(page, "Read.");
  expect(model.requests).toHaveLength(1);
  expect(lastSent()).toContain("日本\ntwo");
});

test("@ attaches a file by keyboard, and its chip can be opened and removed", async () => {
  const files = { "src/cart.js": "const CART = 1;\n", "src/card.js": "const CARD = 2;\n" };
  const { page, lastSent } = await openGui({ width: 300, files, script: ["Seen."] });
  await messageBox(page).pressSequentially("see @car");
  await page.getByRole("option", { name: "cart.js src" }).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "mention");
  await page.keyboard.type("d\nand @cart\n", { delay: 100 });

  await page.getByRole("button", { name: /^cart\.js 4 tok/ }).click();
  await page.getByRole("dialog").getByText("const CART").waitFor();
  await page.keyboard.press("Escape");
  await screenshot(page, "chips");
  await button(page, "Remove card.js").click();
  await page.keyboard.press("Enter");

  await shows(page, "Seen.");
  expect(lastSent()).toContain("const CART = 1;");
  expect(lastSent()).not.toContain("const CARD");
});

test("pasted and dropped images reach the model, a huge one scaled down, and a damaged one is refused", async () => {
  const { page, send, model } = await openGui({
    script: ["Seen."],
    modelConfig: { capabilities: ["tool_use", "image_input"] },
  });
  await give(page, "paste", "small.png", 50);
  await button(page, "Remove image 1").waitFor();
  await give(page, "drop", "wide.png", 4000);
  await button(page, "Remove image 2").waitFor();
  await give(page, "drop", "broken.png");
  await page.getByText("broken.png was not attached: it is damaged").waitFor();

  await send("look");
  await shows(page, "Seen.");
  const images = [...(model.requests[0]?.raw.matchAll(/data:image\/png;base64,([^"]+)/g) ?? [])];
  expect(images.map(([, data = ""]) => Buffer.from(data, "base64").readUInt32BE(16))).toEqual([50, 2000]);
});

test("a message sent mid-turn is queued and can be taken back, and Stop ends the turn", async () => {
  const { page, send, model } = await openGui({
    width: 300,
    script: [{ text: "Thinking aloud", hang: true }],
  });
  await send("first");
  await shows(page, "Thinking aloud");
  await shows(page, "Working");
  await send("second");
  await button(page, "Edit queued message").waitFor();
  await screenshot(page, "queue");
  await button(page, "Edit queued message").click();
  await expect.poll(() => messageBox(page).inputValue(), PATIENT).toBe("second");

  await button(page, "Stop").click();
  await button(page, "Continue").waitFor();
  await model.requests[0]?.closed;
  expect(model.requests).toHaveLength(1);
});

test("slash commands switch the mode and the screen, and arrows bring back earlier prompts", async () => {
  const write = { calls: [{ name: "write_to_file", args: { path: "b.txt", content: "b" } }] };
  const { page, send, lastSent } = await openGui({ width: 300, script: [write, "Planned."] });
  await messageBox(page).pressSequentially("/");
  await screenshot(page, "slash");
  await send("/plan add a cache");
  await shows(page, "Planned.");
  expect(await button(page, "Plan").getAttribute("aria-pressed")).toBe("true");
  expect(lastSent()).toMatch(/plan mode/i);

  await page.keyboard.press("ArrowUp");
  expect(await messageBox(page).inputValue()).toBe("add a cache");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("/hel\n");
  await page.getByRole("heading", { name: "Keys" }).waitFor();
  await screenshot(page, "help");
  await page.keyboard.press("Escape");
  await page.keyboard.type("back");
  expect(await messageBox(page).inputValue()).toBe("back");
});

test("the model picker follows the config, and the chosen model gets the request", async () => {
  const { page, send, model, home } = await openGui({ width: 300, script: ["Hello."] });
  await button(page, "Model: scripted").waitFor();
  const models = ["scripted", "other"].map((name) => ({
    name,
    model: name,
    provider: "openai",
    apiBase: model.url,
  }));
  await Bun.write(`${home}/config.yaml`, JSON.stringify({ models }));

  await send("/model");
  await page.getByRole("menuitemradio", { name: /^other/ }).waitFor();
  await screenshot(page, "models");
  await page.getByRole("menuitemradio", { name: /^other/ }).press("Enter");
  await send("hi");
  await shows(page, "Hello.");
  expect(model.requests[0]?.body.model).toBe("other");
});

test("Ctrl+Enter sends what is typed, and allows what waits only from an empty box", async () => {
  const { page, send, read } = await openGui({ files: { "a.txt": "one" }, script: [...editA, "Changed."] });
  await send("go");
  await button(page, "Allow").waitFor();
  await messageBox(page).fill("and hurry");
  await messageBox(page).press("Control+Enter");
  await page.getByRole("list", { name: "Queued messages" }).waitFor();
  expect(read("a.txt")).toBe("one");

  await messageBox(page).press("Control+Enter");
  await shows(page, "Changed.");
  expect(read("a.txt")).toBe("two");
});
