import { ToolError } from "../errors.ts";
import type { Browser } from "./browser.ts";

const KEY_CODES = new Map(
  Object.entries({
    Backspace: 8,
    Tab: 9,
    Enter: 13,
    Escape: 27,
    Space: 32,
    PageUp: 33,
    PageDown: 34,
    End: 35,
    Home: 36,
    ArrowLeft: 37,
    ArrowUp: 38,
    ArrowRight: 39,
    ArrowDown: 40,
    Delete: 46,
  }),
);
/** Longer text goes in as a paste does, since each key is a round trip. */
const MAX_KEYSTROKES = 100;

export interface Point {
  x: number;
  y: number;
}

function gone(element: number): never {
  throw new ToolError(
    `[${element}] is not on the page, or cannot take this. Use a number from the latest outline.`,
  );
}

/** Scrolls an element into view, and gives its middle. */
export async function pointOf(browser: Browser, backendNodeId: number): Promise<Point> {
  await browser.send("DOM.scrollIntoViewIfNeeded", { backendNodeId }).catch(() => gone(backendNodeId));
  const { quads } = await browser.send<{ quads: number[][] }>("DOM.getContentQuads", { backendNodeId });
  const [left = 0, top = 0, , , right = 0, bottom = 0] = quads[0] ?? gone(backendNodeId);
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}

export async function click(browser: Browser, point: Point): Promise<void> {
  await browser.send("Input.dispatchMouseEvent", { type: "mouseMoved", ...point });
  for (const type of ["mousePressed", "mouseReleased"])
    await browser.send("Input.dispatchMouseEvent", { type, ...point, button: "left", clickCount: 1 });
}

export async function scroll(browser: Browser, point: Point, deltaY: number): Promise<void> {
  await browser.send("Input.dispatchMouseEvent", { type: "mouseWheel", ...point, deltaX: 0, deltaY });
}

/** A character, or a key by its name. */
export async function press(browser: Browser, name: string): Promise<void> {
  const known = [...KEY_CODES.keys()].find((each) => each.toLowerCase() === name.toLowerCase());
  if (!known && [...name].length !== 1)
    throw new ToolError(`text must be one character, or one of: ${[...KEY_CODES.keys()].join(", ")}.`);

  const key = known === "Space" ? " " : (known ?? name);
  const text = key === "Enter" ? "\r" : key === known ? undefined : key;
  const plainCode = /^[a-z\d ]$/i.test(key) ? key.toUpperCase().charCodeAt(0) : undefined;
  const event = { key, code: known, windowsVirtualKeyCode: KEY_CODES.get(key) ?? plainCode };
  await browser.send("Input.dispatchKeyEvent", { type: "keyDown", ...event, text });
  await browser.send("Input.dispatchKeyEvent", { type: "keyUp", ...event });
}

/** Into `element`, in place of its text, or else wherever the focus is. */
export async function type(browser: Browser, text: string, element?: number): Promise<void> {
  if (element !== undefined) {
    await browser.send("DOM.focus", { backendNodeId: element }).catch(() => gone(element));
    await browser.send("Input.dispatchKeyEvent", { type: "rawKeyDown", commands: ["selectAll"] });
    if (text === "") await press(browser, "Delete");
  }
  if (text.length > MAX_KEYSTROKES) await browser.send("Input.insertText", { text });
  else
    for (const character of text.replaceAll("\r", ""))
      await press(browser, character === "\n" ? "Enter" : character);
}
