import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { stringify } from "yaml";
import { launchChromium } from "../../testing/chromium.ts";
import { storeLongTask } from "../../testing/long-task.ts";
import { startScriptedModel } from "../../testing/scripted-model.ts";
import { median } from "../statistics.ts";
import type { Suite } from "../suite.ts";

const SHORT = 100;
const LONG = 10_000;
const TOKENS_PER_SECOND = 200;
const LAST_WORD = "Finis";

const SECTION = `## A step

The \`total\` function adds up **every line** of the cart, and then takes off the discount, which is why the order matters.

- Prices are whole cents.
- A quantity is never below one.

\`\`\`ts
export function total(items: Item[]): number {
  return items.reduce((cents, item) => cents + item.price * item.quantity, 0);
}
\`\`\`

| cart | total |
| --- | --- |
| empty | 0 |

`;
/** Each word is one event of the stream. */
const REPLY = SECTION.repeat(20) + LAST_WORD;

async function openPage(browser: Browser, url: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
  await page.goto(url);
  await page.getByRole("button", { name: new RegExp(`^${SHORT} items`) }).waitFor();
  return page;
}

/** All script that the page fetched by the time it showed the composer and the history, as sent. */
function scriptBytes(page: Page): Promise<number> {
  return page.evaluate(`performance.getEntriesByType("resource")
    .filter(({ name }) => name.endsWith(".js"))
    .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)`);
}

/** From the click to the frame that holds the last item, by the page's own clock. */
function timeToOpen(page: Page, count: number): Promise<number> {
  return page.evaluate(`(async () => {
    const start = performance.now();
    document.querySelector('.task-open[title="${count} items"]').click();
    do await new Promise(requestAnimationFrame);
    while (!document.querySelector(".conversation")?.textContent.includes("item ${count} of ${count}"));
    await new Promise((painted) => setTimeout(painted));
    return performance.now() - start;
  })()`);
}

interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  /** Microseconds by the clock, and of the thread's CPU time. */
  dur?: number;
  tdur?: number;
  args?: { name?: string };
}

/** The longest task of the page's main thread while the reply streams, from the browser's own trace. */
async function longestPause(browser: Browser, page: Page): Promise<{ clockMs: number; cpuMs: number }> {
  await page.getByRole("textbox", { name: "Message" }).fill("Explain");
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await page.keyboard.press("Enter");
  await page.evaluate(`(async () => {
    do await new Promise((later) => setTimeout(later, 250));
    while (!document.querySelector(".conversation").textContent.trim().endsWith("${LAST_WORD}"));
  })()`);

  const events: TraceEvent[] = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid}:${tid}`;
  const mains = events.filter(({ args }) => args?.name === "CrRendererMain").map(threadOf);
  const tasks = events.filter((event) => event.name === "RunTask" && mains.includes(threadOf(event)));
  if (tasks.length === 0) throw new Error("The browser's trace holds no task of the main thread.");

  const longest = (key: "dur" | "tdur"): number =>
    tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0);
  return { clockMs: longest("dur") / 1000, cpuMs: longest("tdur") / 1000 };
}

async function measure(browser: Browser, executable: string, folder: string, modelUrl: string) {
  const home = join(folder, "home");
  mkdirSync(home, { recursive: true });
  const model = { name: "scripted", provider: "openai", model: "scripted", apiBase: modelUrl };
  writeFileSync(join(home, "config.yaml"), stringify({ models: [model] }));
  for (const count of [SHORT, LONG]) storeLongTask(home, folder, `${count} items`, count);

  await using core = Bun.spawn([executable, "web", "--no-open", "--port", "0", folder], {
    env: { PATH: process.env.PATH, HOME: home, AXLE_HOME: home, AXLE_DISCOVER: "0" },
    stderr: "ignore",
  });
  const url = new TextDecoder().decode((await core.stdout.getReader().read()).value).trim();

  // Each task opens in a page of its own, so that neither gains from code that the other warmed up.
  await using first = await openPage(browser, url);
  const bytes = await scriptBytes(first);
  const shortMs = await timeToOpen(first, SHORT);
  await first.close();

  await using second = await openPage(browser, url);
  const longMs = await timeToOpen(second, LONG);
  return { bytes, shortMs, longMs, ...(await longestPause(browser, second)) };
}

export const gui: Suite = {
  name: "gui",
  summary: "The GUI's first script, the time to open a long task, and pauses while text streams.",
  async run({ executable, runs, scratch }) {
    const model = await startScriptedModel(() => ({ text: REPLY, delayMs: 1000 / TOKENS_PER_SECOND - 1 }));
    await using browser = await launchChromium();
    const trials: Awaited<ReturnType<typeof measure>>[] = [];
    try {
      for (let run = 0; run < runs; run++) {
        trials.push(await measure(browser, executable, join(scratch, `run-${run}`), model.url));
      }
    } finally {
      await model.close();
    }

    const of = (key: keyof (typeof trials)[number]): number => median(trials.map((trial) => trial[key]));
    const pause = { unit: "ms", target: { type: "value", atMost: 50 } } as const;
    return [
      {
        name: "compressed script before the first paint",
        value: of("bytes") / 1000,
        unit: "KB",
        target: { type: "value", atMost: 250 },
      },
      {
        name: `opening a task of ${LONG} items`,
        value: of("longMs"),
        unit: "ms",
        baseline: { name: `${SHORT} items`, value: of("shortMs") },
        target: { type: "ratio", atMost: 2 },
      },
      { name: "longest pause while streaming", value: of("clockMs"), ...pause },
      { name: "longest pause while streaming, in CPU time", value: of("cpuMs"), ...pause },
    ];
  },
};
