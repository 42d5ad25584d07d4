import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { vendorServer } from "../../core/models/test/vendor-server.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { accessibilityFaults, newPage, screenshot, startWeb } from "../../scripts/testing/browser.ts";
import { startModelHub } from "../../scripts/testing/model-hub.ts";

test.each([
  { width: 300, colorScheme: "dark" as const },
  { width: 1000, colorScheme: "light" as const },
])("a wrong download is refused, and embedding shows its progress and pauses, at $width px", async (look) => {
  const files = Object.fromEntries(Array.from({ length: 80 }, (_, at) => [`f${at}.py`, `value = ${at}\n`]));
  const [axle, hub, page] = await Promise.all([setUp({ files }), startModelHub(), newPage(look)]);
  hub.bytes = Buffer.alloc(711_661);
  await page.goto((await startWeb(axle, undefined, { HF_ENDPOINT: hub.url })).url);
  const button = (name: string) => page.getByRole("button", { name, exact: true });

  await button("Settings").click();
  await button("Update the index").click();
  await page.getByText("80 files ·").waitFor();
  expect(hub.ranges).toEqual([]);
  await button("Install the embedding model").click();
  await page.getByText("tokenizer.json did not match its checksum").scrollIntoViewIfNeeded();
  expect(readdirSync(join(axle.home, "models", "all-MiniLM-L6-v2"))).toEqual([]);
  await screenshot(page, `index-settings-${look.width}`);
  expect(await accessibilityFaults(page)).toEqual([]);

  const held = Promise.withResolvers<void>();
  const { url, requests } = vendorServer(async ({ body }, count) => {
    if (count === 1) await held.promise;
    return Response.json({
      data: body.input.map((_: string, index: number) => ({ index, embedding: [1, index] })),
    });
  });
  const path = join(axle.home, "config.yaml");
  const config = Bun.YAML.parse(readFileSync(path, "utf8")) as { models: object[] };
  config.models.push({ name: "Vectors", provider: "openai", model: "e", apiBase: url, roles: ["embed"] });
  writeFileSync(path, JSON.stringify(config));
  await button("Update the index").click();
  await page.getByText("Embedding: 32 of 80 chunks").waitFor();
  await expect.poll(() => requests.length, { timeout: 20_000 }).toBe(2);

  await page.keyboard.press("Escape");
  const banner = page.getByRole("region", { name: "Code index" });
  await banner.getByRole("button", { name: "Pause indexing" }).click();
  await button("Resume indexing").waitFor();
  held.resolve();
  await banner.getByText("Indexing is paused: 64 of 80 chunks").waitFor();
  await screenshot(page, `index-banner-${look.width}`);
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(requests).toHaveLength(2);

  await button("Resume indexing").click();
  await banner.waitFor({ state: "detached" });
  expect(requests).toHaveLength(3);
});
