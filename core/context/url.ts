import { UserError } from "../errors.ts";
import { parseAddress } from "../web/address.ts";
import { readPage } from "../web/read-page.ts";
import type { ContextProvider } from "./provider.ts";

export const url: ContextProvider = {
  name: "url",
  title: "URL",
  description: "A web page, as Markdown",
  kind: "query",

  async resolve(written, { openFetch, signal }) {
    const address = parseAddress(written);
    if (!address) throw new UserError("usage", `"${written.slice(0, 100)}" is not a web address.`);

    const page = await readPage(address, { fetch: await openFetch(), signal });
    const source = page.url.origin + page.url.pathname + page.url.search;
    if (page.text.trim() === "")
      throw new UserError("notFound", `${source} has no text until its scripts run. Paste the text instead.`);
    return [{ name: page.title || source, description: source, content: `From ${source}\n\n${page.text}` }];
  },
};
