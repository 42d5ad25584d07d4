import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { type SettingOptions, setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import {
  accessibilityFaults,
  newPage,
  openGui,
  type PageOptions,
  screenshot,
  sendMessage,
  startWeb,
} from "../../scripts/testing/browser.ts";

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
const field = (page: Page, name: string) => page.getByLabel(name, { exact: true });

async function inspect(page: Page, name: string): Promise<void> {
  await screenshot(page, name);
  expect(await accessibilityFaults(page)).toEqual([]);
}

async function firstRun(options: SettingOptions & PageOptions, env: (url: string) => object = () => ({})) {
  const axle = await setUp(options);
  const path = join(axle.home, "config.yaml");
  rmSync(path);
  const [web, page] = await Promise.all([
    startWeb(axle, undefined, env(axle.model.url)),
    newPage({ width: options.width, colorScheme: options.colorScheme }),
  ]);
  await page.goto(web.url);
  return { ...axle, page, config: () => readFileSync(path, "utf8") };
}

test("a first run leads to a working model in three steps, past a wrong key", async () => {
  const { page, model, config } = await firstRun({
    width: 300,
    script: ({ headers }) =>
      headers.authorization === `Bearer ${TEST_KEY}`
        ? "Ready to work."
        : { status: 401, body: { error: { message: "Incorrect key" } } },
  });
  await page.getByText("No key in the environment").waitFor();
  await inspect(page, "first-run-1");

  await page.getByRole("button", { name: "Another server" }).click();
  await field(page, "Address").fill(new URL(model.url).host);
  await field(page, "API key").fill("a-wrong-key");
  await button(page, "List the server's models").click();
  await expect.poll(() => field(page, "Model").inputValue(), { timeout: 20_000 }).toBe("scripted");
  await inspect(page, "first-run-2");

  await button(page, "Test connection").click();
  await page.getByRole("alert").getByText("Incorrect key").waitFor();
  expect(await page.getByRole("alert").innerText()).not.toContain("config.yaml");
  await inspect(page, "first-run-3");
  await button(page, "Back").click();
  await field(page, "Model").clear();
  await field(page, "API key").fill(TEST_KEY);
  await field(page, "API key").press("Enter");
  await page.getByText("It works.", { exact: true }).waitFor();
  await button(page, "Save and start").click();

  await sendMessage(page, "hello");
  await page.getByText("Ready to work.").first().waitFor();
  expect(config()).toContain("secrets.AXLE_SCRIPTED_KEY");
  expect(config()).not.toContain(TEST_KEY);
  expect(config()).toContain(`apiBase: ${model.url}`);
});

test("a discovered model can be used at once, or saved with its key left in the environment", async () => {
  const { page, config } = await firstRun({ width: 1100, colorScheme: "dark", script: ["OK"] }, (url) => ({
    AXLE_DISCOVER: "openai",
    OPENAI_API_KEY: TEST_KEY,
    OPENAI_BASE_URL: url,
  }));
  await page.getByText("Axle found scripted").waitFor();
  expect(await page.getByRole("textbox", { name: "Message" }).isVisible()).toBe(true);

  await button(page, "Choose a model").click();
  const found = page.getByRole("button", { name: "OPENAI_API_KEY · scripted" });
  await found.waitFor();
  await inspect(page, "first-run-found");
  await found.click();
  await button(page, "Test connection").click();
  await button(page, "Save and start").click();
  await page.getByRole("textbox", { name: "Message" }).waitFor();
  expect(config()).toContain("secrets.OPENAI_API_KEY");
});

test("models are added, edited, ordered and removed with the comments kept, and no key reaches the page", async () => {
  const { page, home, model } = await openGui({ width: 300, colorScheme: "dark", script: () => "OK" });
  const path = join(home, "config.yaml");
  const original = `# Mine\n${readFileSync(path, "utf8").replace("model: scripted", "model: scripted # good")}`;
  writeFileSync(path, original);
  const frames: string[] = [];
  page.on("websocket", (socket) => socket.on("framereceived", ({ payload }) => frames.push(String(payload))));
  await page.reload();
  const act = async (name: string, action: string) => {
    await button(page, `Actions for ${name}`).click();
    await page.getByRole("menuitem", { name: action }).click();
  };

  await button(page, "Settings").click();
  await button(page, "Add a model").click();
  await field(page, "Provider").selectOption("openai");
  await field(page, "Address").fill(model.url);
  await field(page, "Model").fill("small");
  await field(page, "Name").fill("scripted");
  await field(page, "Subagent").check();
  await button(page, "Save").click();
  await page.getByText("Choose another name").waitFor();
  await inspect(page, "settings-dialog");
  await field(page, "Name").fill("<b>second</b>");
  await button(page, "Save").click();

  await act("<b>second</b>", "Move up");
  await page.getByRole("listitem").filter({ hasText: "<b>second</b>" }).getByText("default").waitFor();
  await act("scripted", "Edit…");
  expect(await field(page, "API key").inputValue()).toBe("");
  await field(page, "Context window").fill("9000");
  await button(page, "Save").click();
  await button(page, "Test scripted").click();
  await page.getByText("It works.", { exact: true }).waitFor();
  expect(model.requests.at(-1)?.headers.authorization).toBe(`Bearer ${TEST_KEY}`);
  await inspect(page, "settings-models");

  await act("<b>second</b>", "Remove…");
  await button(page, "Remove").click();
  await page.getByText("<b>second</b>").first().waitFor({ state: "detached" });
  expect(readFileSync(path, "utf8")).toBe(`${original}    contextLength: 9000\n`);
  expect(frames.join()).toContain("hasKey");
  expect(frames.join()).not.toContain(TEST_KEY);
});

test("the level and rules are saved, a bad rule is explained, and a broken file shows its line", async () => {
  const { page, home } = await openGui({ width: 1100, config: { permissions: { allow: ["list_files"] } } });
  const path = join(home, "config.yaml");
  await button(page, "Settings").click();
  await page.getByRole("radio", { name: "Auto" }).check();
  await field(page, "New rule").fill("execute_command(rm *");
  await field(page, "Effect").selectOption("deny");
  await button(page, "Add rule").click();
  await page.getByText("This must be one tool").waitFor();
  await field(page, "New rule").fill("execute_command(rm *)");
  await field(page, "New rule").press("Enter");
  await button(page, "Remove deny rule execute_command(rm *)").waitFor();
  await inspect(page, "settings-wide");
  await button(page, "Remove allow rule list_files").click();
  await button(page, "Remove allow rule list_files").waitFor({ state: "detached" });
  const good = readFileSync(path, "utf8");
  expect(good).toContain("permissions:\n  allow: []\n  level: auto\n  deny:\n    - execute_command(rm *)\n");

  appendFileSync(path, "\tbroken: 1\n");
  const banner = page.getByRole("alert").filter({ hasText: `line ${good.split("\n").length}: a tab` });
  await banner.waitFor();
  await inspect(page, "settings-broken");
  writeFileSync(path, good);
  await banner.waitFor({ state: "detached" });
});
