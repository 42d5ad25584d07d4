import { mkdirSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, onTestFinished } from "vitest";
import { projectRoot } from "../paths.ts";
import { type AxleProcess, type Setting, type SettingOptions, setUp } from "./axle.ts";
import { launchChromium } from "./chromium.ts";

export interface Web extends AxleProcess {
  /** With the token. */
  url: string;
}

export interface Gui extends Setting {
  page: Page;
  web: Web;
  /** Types a message into the composer and sends it. */
  send(text: string): Promise<void>;
}

export interface PageOptions extends Pick<BrowserContextOptions, "colorScheme" | "contrast"> {
  /** By default a sidebar's. */
  width?: number;
}

// One browser serves a whole test file. Each test has a profile of its own in it.
let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Starts `axle web`, and waits for its address. */
export async function startWeb(setting: Setting, args = ["--port", "0"], env = {}): Promise<Web> {
  const axle = setting.start(["web", "--no-open", ...args], env);
  const printed = new Promise<string>((resolve) =>
    axle.child.stdout.on("data", () => axle.output.stdout.endsWith("\n") && resolve(axle.output.stdout)),
  );
  const url = await Promise.race([printed, axle.exited.then(() => undefined)]);
  if (!url) throw new Error(`axle web ended: ${axle.output.stderr}`);
  return { ...axle, url: url.trim() };
}

/** An empty page. An exception that it leaves uncaught fails the test. */
export async function newPage({ width = 400, ...media }: PageOptions = {}): Promise<Page> {
  browser ??= launchChromium();
  const context = await (await browser).newContext({
    viewport: { width, height: 760 },
    permissions: ["clipboard-read", "clipboard-write"],
    reducedMotion: "reduce",
    ...media,
  });
  context.setDefaultTimeout(30_000);

  const uncaught: Error[] = [];
  context.on("weberror", (event) => uncaught.push(event.error()));
  onTestFinished(async () => {
    await context.close();
    if (uncaught[0]) throw uncaught[0];
  });
  return context.newPage();
}

/** `setUp()`, with the GUI of the built executable open in a real browser. */
export async function openGui(options: SettingOptions & PageOptions = {}): Promise<Gui> {
  const { width, colorScheme, contrast } = options;
  const setting = await setUp(options);
  const [web, page] = await Promise.all([startWeb(setting), newPage({ width, colorScheme, contrast })]);
  await page.goto(web.url);
  await page.getByRole("main").waitFor();
  return { ...setting, page, web, send: (text) => sendMessage(page, text) };
}

export async function sendMessage(page: Page, text: string): Promise<void> {
  const box = page.getByRole("textbox", { name: "Message" });
  await box.fill(text);
  await box.press("Enter");
}

/** What axe rates as serious or critical on the page as it stands, one line for each element. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ preload: false })");
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}

/** With AXLE_SCREENSHOTS=1, saves the page to .cache/screenshots/NAME.png for a person to look at. */
export async function screenshot(page: Page, name: string): Promise<void> {
  if (!process.env.AXLE_SCREENSHOTS) return;
  const folder = join(projectRoot, ".cache", "screenshots");
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name}.png`) });
}
