import { z } from "zod";
import { ToolError } from "../errors.ts";
import { hostOf, isWebAddress, parseAddress } from "../web/address.ts";
import { type Access, defineTool, text } from "./tool.ts";

const PART_LENGTH = 30_000;
/** Kept free for the lines around a part. */
const NOTES_LENGTH = 900;

function accessTo(url: URL): Access {
  return { kind: "external", subject: hostOf(url), readOnly: true };
}

function webAddress(written: string): URL | undefined {
  const url = parseAddress(written);
  return url && isWebAddress(url) ? url : undefined;
}

export const webFetch = defineTool({
  name: "web_fetch",
  deferred: "a web page as Markdown",
  description:
    "Fetch a web page as Markdown, or a PDF or text file as text. Scripts do not run. " +
    "A long one comes in parts: offset counts characters.",
  input: z.object({ url: z.string().max(8000), offset: z.coerce.number().int().min(0).nullish() }),
  advertised: z.object({ url: z.string(), offset: z.number().optional() }),
  access({ url: written }) {
    const url = webAddress(written);
    return url ? accessTo(url) : { kind: "none" };
  },
  subject: ({ url }) => webAddress(url)?.href ?? url,

  async run(input, { config, permission, signal, maxLength = Infinity }) {
    const start = webAddress(input.url);
    if (!start) throw new ToolError("url must be an http or https address. For a file, use read_file.");
    const { fetchFor } = await import("../net/fetch.ts");
    const { readPage } = await import("../web/read-page.ts");

    const allowed = new Set([hostOf(start)]);
    const page = await readPage(start, {
      fetch: await fetchFor(config),
      signal,
      async beforeRedirect(to) {
        if (allowed.has(hostOf(to))) return;
        await permission.require(accessTo(to), to.href, `${hostOf(start)} redirects to another host.`);
        allowed.add(hostOf(to));
      },
    });
    if (page.text.trim() === "")
      return text("The page has no text until its scripts run. Use browser_action.");

    const { length } = page.text;
    const from = input.offset ?? 0;
    if (from >= length) throw new ToolError(`The page ends at offset ${length}.`);
    const most = from + Math.max(NOTES_LENGTH, Math.min(PART_LENGTH, maxLength - NOTES_LENGTH));
    const lineEnd = page.text.lastIndexOf("\n", most) + 1;
    const to = most >= length ? length : lineEnd > (from + most) / 2 ? lineEnd : most;

    const head = [page.title, page.url.href.slice(0, 500)].filter(Boolean).join("\n");
    const note = to < length ? `\n[Characters ${from}-${to} of ${length}. Go on with offset=${to}.]` : "";
    return text(`${head}\n\n${page.text.slice(from, to).toWellFormed()}${note}`);
  },
});
