import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import { button, messageBox, PATIENT, shows } from "./page.ts";

const FILE = "function a() {\n  one();\n}\n\nfunction b() {\n  two();\n}\n";

test("a command of the core is offered and shown as typed, its code is applied in a dialog, and Settings switches completion", async () => {
  const { page, read, lastSent } = await openGui({
    files: { "a.js": FILE },
    script: ["```js a.js\n// ... existing code ...\nfunction b() {\n  three();\n}\n```"],
    modelConfig: { roles: ["chat", "autocomplete"] },
    config: { completion: { disabledLanguages: ["markdown"] } },
    width: 300,
  });
  await messageBox(page).pressSequentially("/re");
  await page.getByRole("option", { name: /refactor/ }).waitFor();
  await screenshot(page, "prompt-list");
  await page.getByRole("option", { name: /refactor/ }).click();
  await messageBox(page).pressSequentially("a.js\n");
  await shows(page, "/refactor a.js");

  await button(page, "Apply to a.js").click();
  expect(lastSent(0)).toContain("Its behaviour must stay the same.");
  await page.getByRole("dialog").getByText("three").waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "apply-dialog");
  expect(read("a.js")).toBe(FILE);
  await button(page, "Apply").click();
  await expect.poll(() => read("a.js"), PATIENT).toBe(FILE.replace("two", "three"));

  await messageBox(page).pressSequentially("/settings\n");
  await button(page, "Turn on for markdown").scrollIntoViewIfNeeded();
  await screenshot(page, "completion-settings");
  await button(page, "Turn on for markdown").click();
  await button(page, "Turn on for markdown").waitFor({ state: "detached" });
});
