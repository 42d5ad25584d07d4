import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";

test("a message gets a streamed answer", async () => {
  const { page, send } = await openGui({ script: ["Hello **there**\n```ts\nconst a = 1;\n```"] });
  await send("hi");
  await page.getByRole("article", { name: "Axle" }).locator("strong").waitFor();
  await screenshot(page, "first");
  expect(await accessibilityFaults(page)).toEqual([]);
});
