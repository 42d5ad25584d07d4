import type { DocsConfig } from "../../config/schema/context.ts";
import { UserError } from "../../errors.ts";
import type { Fetch } from "../../net/fetch.ts";
import { parseAddress } from "../../web/address.ts";
import { type Page, readPage } from "../../web/read-page.ts";
import { Converter } from "../../workspace/documents/converter.ts";

const MAX_REQUESTS = 500;
const MAX_CHARACTERS = 30_000_000;
const TIME_LIMIT_MS = 60_000;
const AT_ONCE = 4;
const DEFAULT_DEPTH = 4;
const NOT_A_PAGE =
  /\.(png|jpe?g|gif|svg|webp|ico|css|zip|gz|xz|tgz|epub|pdf|mp[34]|webm|woff2?|exe|dmg|xml)$/i;

/** The address that all pages start with: `rootUrl`, or the folder of the first page. */
function boundary({ rootUrl }: DocsConfig, first: URL): string {
  const root = rootUrl && parseAddress(rootUrl);
  return root ? root.href : new URL(".", first).href;
}

/** The pages of a site, nearest first. The first must load; any other that fails is passed over. */
export async function* crawl(site: DocsConfig, fetch: Fetch, signal: AbortSignal): AsyncGenerator<Page> {
  const start = parseAddress(site.startUrl);
  if (!start) throw new UserError("config", `The startUrl of the docs "${site.name}" is not a web address.`);

  await using converter = new Converter();
  const first = await readPage(start, { fetch, signal }, converter);
  const prefix = boundary(site, first.url);
  const seen = new Set([start.href, first.url.href]);
  const queue: { url: URL; depth: number }[] = [];

  function isNew(url: URL): boolean {
    url.hash = "";
    return url.href.startsWith(prefix) && !seen.has(url.href) && Boolean(seen.add(url.href));
  }
  function follow({ links = [] }: Page, depth: number): void {
    if (depth > (site.maxDepth ?? DEFAULT_DEPTH)) return;
    for (const url of links.map((link) => new URL(link))) {
      url.search = "";
      if (seen.size < MAX_REQUESTS && !NOT_A_PAGE.test(url.pathname) && isNew(url))
        queue.push({ url, depth });
    }
  }
  const options = {
    fetch,
    signal: AbortSignal.any([signal, AbortSignal.timeout(TIME_LIMIT_MS)]),
    beforeRedirect(to: URL) {
      if (!isNew(to)) throw new Error("It leaves the site, or leads to a page that is known.");
    },
  };

  follow(first, 1);
  yield first;
  for (let size = 0; queue.length > 0 && size < MAX_CHARACTERS && !options.signal.aborted; ) {
    const batch = queue.splice(0, AT_ONCE);
    const pages = await Promise.all(
      batch.map(({ url }) => readPage(url, options, converter).catch(() => {})),
    );
    for (const [at, page] of pages.entries()) {
      if (!page) continue;
      follow(page, (batch[at]?.depth ?? 0) + 1);
      size += page.text.length;
      yield page;
    }
  }
  signal.throwIfAborted();
}
