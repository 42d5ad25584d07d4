import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import {
  accessibilityFaults,
  newPage,
  openGui,
  screenshot,
  startWeb,
} from "../../scripts/testing/browser.ts";
import { startModelHub } from "../../scripts/testing/model-hub.ts";
import { linkRuntime, tinyModel } from "../../scripts/testing/tiny-model.ts";

const TITLE = "Qwen2.5 Coder 1.5B";
beforeAll(tinyModel, 300_000);

test.each([
  { width: 300, colorScheme: "dark" as const },
  { width: 1000, colorScheme: "light" as const },
])("a first run downloads a model past a stop, and Settings deletes it, at $width px", async (look) => {
  const [axle, hub, page] = await Promise.all([setUp(), startModelHub(), newPage(look)]);
  rmSync(join(axle.home, "config.yaml"));
  linkRuntime(axle.home);
  await page.goto((await startWeb(axle, undefined, { HF_ENDPOINT: hub.url })).url);
  const button = (name: string) => page.getByRole("button", { name, exact: true });

  Object.assign(hub, { sendsAtMost: 20_000, hangs: true });
  await button(`Download ${TITLE}`).click();
  await page.getByRole("progressbar", { name: "Downloading" }).waitFor();
  await page.getByText("Use a GGUF file that you have").click();
  await page.getByLabel("Path of the file").scrollIntoViewIfNeeded();
  await screenshot(page, `local-download-${look.width}`);
  expect(await accessibilityFaults(page)).toEqual([]);

  await button(`Stop ${TITLE}`).click();
  hub.sendsAtMost = undefined;
  await button(`Resume ${TITLE}`).click();
  await page.getByRole("textbox", { name: "Message" }).waitFor();
  expect(hub.ranges).toHaveLength(2);

  await button("Settings").click();
  await page.getByRole("list", { name: "Built-in models" }).getByText("Ready").scrollIntoViewIfNeeded();
  await screenshot(page, `local-settings-${look.width}`);
  await button(`Delete ${TITLE}`).click();
  await button("Delete").click();
  await button(`Download ${TITLE}`).waitFor();
  expect(readdirSync(join(axle.home, "models"))).toEqual([]);
});

test("/compact summarises the task, with the words after it as the focus", async () => {
  const { page, send, model } = await openGui({
    script: ["A long answer. ".repeat(200), "Short.", "Notes."],
  });
  await send("Explain");
  await page.getByText("A long answer.").first().waitFor();
  await send("Shorter");
  await page.getByText("Short.").first().waitFor();

  await send("/compact the API");
  await page.getByText("Summarised the earlier steps").first().waitFor();
  await screenshot(page, "compact");
  expect(model.requests).toHaveLength(3);
  expect(model.requests[2]?.raw).toContain("above all: the API");
});
