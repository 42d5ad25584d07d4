import type { ToolOutput } from "../tools/tool.ts";
import type { Browser } from "./browser.ts";
import { type AccessibleNode, outlineOf } from "./outline.ts";

const MAX_OUTLINE_LENGTH = 8000;

interface Layout {
  cssLayoutViewport: { pageY: number };
  cssContentSize: { height: number };
}

export async function currentPage(browser: Browser): Promise<{ url: string; title: string }> {
  type History = { currentIndex: number; entries: { url: string; title: string }[] };
  const { currentIndex, entries } = await browser.send<History>("Page.getNavigationHistory");
  return entries[currentIndex] ?? { url: "about:blank", title: "" };
}

/** Of a long outline, the part that is as far down as the page is scrolled. */
function partOf(lines: string[], scrolled: number): string[] {
  const total = lines.reduce((sum, line) => sum + line.length + 1, 0);
  const from = Math.max(0, total - MAX_OUTLINE_LENGTH) * scrolled;
  let end = 0;
  const part = lines.filter((line) => {
    end += line.length + 1;
    return end > from && end <= from + MAX_OUTLINE_LENGTH;
  });
  return part.length < lines.length
    ? [...part, `(${part.length} of ${lines.length} lines. Scroll for others.)`]
    : part;
}

/** What the model gets after each action. */
export async function observe(browser: Browser): Promise<ToolOutput> {
  await browser.settle();
  const { url, title } = await currentPage(browser);
  const [{ data }, { nodes }, layout] = await Promise.all([
    browser.send<{ data: string }>("Page.captureScreenshot", { format: "jpeg", quality: 80 }),
    browser.send<{ nodes: AccessibleNode[] }>("Accessibility.getFullAXTree"),
    browser.send<Layout>("Page.getLayoutMetrics"),
  ]);

  const { width, height } = browser.viewport;
  const top = Math.round(layout.cssLayoutViewport.pageY);
  const most = Math.max(0, Math.round(layout.cssContentSize.height) - height);
  const section = (name: string, lines: string[]) => (lines.length > 0 ? [`\n${name}:`, ...lines] : []);
  const lines = [
    `${title.slice(0, 200)} (${url.slice(0, 500)})`.trim(),
    `Viewport ${width}x${height}${most > 0 ? `, scrolled ${top} of ${most} px` : ""}.`,
    ...section("Not loaded", browser.gate.takeNotes()),
    ...section("Console", browser.log.take()),
    ...section("Outline", partOf(outlineOf(nodes), most > 0 ? Math.min(1, top / most) : 0)),
  ];
  return { text: lines.join("\n").toWellFormed(), images: [{ mediaType: "image/jpeg", data }] };
}
