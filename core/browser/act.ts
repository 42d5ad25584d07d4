import { pathToFileURL } from "node:url";
import { Denied } from "../agent/further-permission.ts";
import { ToolError } from "../errors.ts";
import type { BrowserInput } from "../tools/browser-action.ts";
import { type ToolOutput, type ToolScope, text } from "../tools/tool.ts";
import { isWebAddress, parseAddress } from "../web/address.ts";
import { resolvePath } from "../workspace/workspace.ts";
import { Browser } from "./browser.ts";
import { browsing } from "./gate.ts";
import { click, type Point, pointOf, press, scroll, type } from "./input.ts";
import { currentPage, observe } from "./observe.ts";

const SIDE_PX = { least: 200, most: 2000 };
/** Leaves some of the last view in the next. */
const SCROLL_SHARE = 0.85;

interface Slot {
  browser?: Browser;
  /** A task's subagents share its browser, so actions take turns. */
  last: Promise<unknown>;
}

const slots = new WeakMap<ToolScope["task"], Slot>();

export function act(input: BrowserInput, scope: ToolScope): Promise<ToolOutput> {
  const slot = slots.get(scope.task) ?? { last: Promise.resolve() };
  if (!slots.has(scope.task)) scope.task.onClose(() => slot.browser?.close());
  slots.set(scope.task, slot);

  const result = slot.last.then(() => actInTurn(slot, input, scope));
  slot.last = result.catch(() => {});
  return result;
}

async function actInTurn(slot: Slot, input: BrowserInput, scope: ToolScope): Promise<ToolOutput> {
  const { permission, config, signal } = scope;
  signal.throwIfAborted();
  if (input.action === "close" || !slot.browser?.isOpen) {
    await slot.browser?.close();
    slot.browser = undefined;
  }
  if (input.action === "close") return text("The browser is closed.");

  const target = input.action === "launch" ? targetOf(input, scope) : undefined;
  const isNew = !slot.browser;
  if (isNew && !target) throw new ToolError("No browser is open. Start with launch.");
  slot.browser ??= await Browser.start(permission, config.config.requestOptions);

  const { browser } = slot;
  const { gate } = browser;
  browser.confirms = input.confirm ?? false;
  gate.permission = permission;
  gate.mayAsk = true;
  try {
    return await browser.bounded(signal, async () => {
      if (isNew) await browser.prepare();
      for (const host of input.hosts?.split(/[\s,]+/).filter(Boolean) ?? []) {
        const url = parseAddress(host);
        if (!url || !isWebAddress(url)) throw new ToolError(`hosts: "${host}" is not a host.`);
        await gate.check(url, "The page would load from another host.");
      }
      await (target ? open(browser, target, input) : use(browser, input));
      return observe(browser);
    });
  } finally {
    gate.mayAsk = false;
  }
}

function targetOf({ url: written }: BrowserInput, { workspace }: ToolScope): URL {
  if (!written) throw new ToolError("launch needs a url.");
  const url = /^([./\\]|[a-z]:[\\/])/i.test(written)
    ? pathToFileURL(resolvePath(workspace, written))
    : parseAddress(written);
  if (url && (isWebAddress(url) || url.protocol === "file:")) return url;
  throw new ToolError("url must be an http, https or file address, or a path that starts with ./");
}

function pairIn(written: string): number[] {
  return /^\D*(\d+)(?:\.\d+)?\s*[,x×]\s*(\d+)(?:\.\d+)?\D*$/.exec(written)?.slice(1).map(Number) ?? [];
}

async function open(browser: Browser, url: URL, { viewport }: BrowserInput): Promise<void> {
  if (viewport) {
    const [width = 0, height = 0] = pairIn(viewport);
    if (Math.min(width, height) < SIDE_PX.least || Math.max(width, height) > SIDE_PX.most)
      throw new ToolError(
        `viewport must be like 900x600, with sides of ${SIDE_PX.least} to ${SIDE_PX.most}.`,
      );
    await browser.resize({ width, height });
  }
  browser.gate.grant(url);
  await browser.gate.check(url, "The browser would open it.");

  const { errorText } = await browser.send<{ errorText?: string }>("Page.navigate", { url: url.href });
  if (!errorText || errorText.includes("HTTP_RESPONSE_CODE")) return;
  const refusals = browser.gate.takeNotes();
  if (refusals.length > 0) throw new Denied(refusals.join("\n"));
  const cause = errorText.includes("SOCKS") ? "nothing answers there. Is the server running?" : errorText;
  throw new ToolError(`${url.href} did not load: ${cause}`);
}

async function pointIn(browser: Browser, { element, coordinate }: BrowserInput): Promise<Point | undefined> {
  if (element !== undefined) return pointOf(browser, element);
  if (!coordinate) return undefined;
  const { width, height } = browser.viewport;
  const [x = width, y = height] = pairIn(coordinate);
  if (x >= width || y >= height) throw new ToolError(`coordinate must be x,y within ${width}x${height}.`);
  return { x, y };
}

async function use(browser: Browser, input: BrowserInput): Promise<void> {
  // The mode or the rules may have changed since the page was opened.
  const verdict = await browser.gate.permission.judge(browsing(new URL((await currentPage(browser)).url)));
  if (verdict.type === "deny") throw new Denied(verdict.reason);

  const { action, text: typed, element } = input;
  if (action === "reload") return void (await browser.send("Page.reload", { ignoreCache: true }));
  if (action === "type" || action === "press") {
    if (typed === undefined) throw new ToolError(`${action} needs text.`);
    return action === "type" ? type(browser, typed, element) : press(browser, typed);
  }

  const point = await pointIn(browser, input);
  if (action === "click") {
    if (!point) throw new ToolError("click needs an element or a coordinate.");
    return click(browser, point);
  }
  const { width, height } = browser.viewport;
  const distance = height * SCROLL_SHARE * (action === "scroll_up" ? -1 : 1);
  await scroll(browser, point ?? { x: width / 2, y: height / 2 }, distance);
}
