import { z } from "zod";
import { hostOf, isWebAddress, parseAddress } from "../web/address.ts";
import { defineTool } from "./tool.ts";

const input = () =>
  z.object({
    action: z.enum(["launch", "reload", "click", "type", "press", "scroll_down", "scroll_up", "close"]),
    url: z.string().max(8000).optional().describe("launch: an address, or ./path of a file"),
    hosts: z.string().max(1000).optional().describe("launch, reload: more hosts to load from, with commas"),
    viewport: z.string().optional().describe("launch: 900x600"),
    element: z.int().optional().describe("click, type: an [n] of the outline"),
    coordinate: z.string().optional().describe("click: x,y in the screenshot"),
    text: z
      .string()
      .max(10_000)
      .optional()
      .describe("type: replaces the element's text. press: a key, such as Enter"),
    confirm: z.boolean().optional().describe("Answer OK if the page asks"),
  });
export type BrowserInput = z.infer<ReturnType<typeof input>>;

export const browserAction = defineTool<BrowserInput>({
  name: "browser_action",
  deferred: "open, see and click a page in Chrome",
  description:
    "Use a page in a real browser. Start with launch. Each action returns a screenshot, " +
    "new console messages and an outline of the page.",
  input: z.lazy(input),

  // Consent to open a page covers using it. The browser asks again wherever the page leads on.
  access({ action, url: written }) {
    if (action !== "launch" || !written) return { kind: "none" };
    const url = parseAddress(written);
    return { kind: "external", subject: url && isWebAddress(url) ? hostOf(url) : "file", readOnly: false };
  },
  subject: ({ action, url, element, coordinate, text }) =>
    [action, url, element && `[${element}]`, coordinate, text?.slice(0, 60)].filter(Boolean).join(" "),

  run: async (given, scope) => (await import("../browser/act.ts")).act(given, scope),
});
