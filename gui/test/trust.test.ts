import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";

const write = (path: string) => ({ calls: [{ name: "write_to_file", args: { path, content: "x" } }] });

test("the trust prompt shows what the workspace wants, and a yes makes it hold", async () => {
  const files = {
    ".axle/config.yaml": "permissions:\n  level: auto\n  allow:\n    - execute_command(npm run deploy *)\n",
  };
  const { page } = await openGui({ files, width: 300 });
  await page.getByRole("button", { name: "Permissions: Ask" }).waitFor();
  await page.getByRole("button", { name: "Review", exact: true }).waitFor();
  await screenshot(page, "trust-banner");
  await page.getByRole("button", { name: "Review", exact: true }).click();

  expect(await page.getByRole("dialog").textContent()).toContain("npm run deploy");
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "trust-dialog");

  await page.getByRole("button", { name: "Trust", exact: true }).click();
  await page.getByRole("button", { name: "Permissions: Auto" }).waitFor();
  await page.getByRole("button", { name: "Review", exact: true }).waitFor({ state: "detached" });
});

test("the level switch decides whether an edit asks, outlasts a reload, and Settings removes a saved rule", async () => {
  const { page, send, read } = await openGui({
    script: [write("a"), "One.", write("b"), "Two."],
    width: 900,
    colorScheme: "dark",
  });
  await send("first");
  await page.getByRole("button", { name: "Always" }).click();
  await page.getByRole("article").getByText("One.").waitFor();

  await page.getByRole("button", { name: "Permissions: Ask" }).click();
  await screenshot(page, "level-switch");
  await page.getByRole("menuitemradio", { name: /^Auto/ }).click();
  await page.reload();
  await page.getByRole("button", { name: "Permissions: Auto" }).waitFor();
  await send("second");
  await page.getByRole("article").getByText("Two.").waitFor();
  expect(read("b")).toMatch(/^x/);

  await page.getByRole("button", { name: "Settings" }).first().click();
  const remove = page.getByRole("button", { name: "Remove write_to_file(./a)" });
  await remove.scrollIntoViewIfNeeded();
  await screenshot(page, "saved-rules");
  await remove.click();
  await page.getByText("Nothing yet.").waitFor();
});
