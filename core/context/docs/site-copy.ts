import { mkdir, mkdtemp, readdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { DocsConfig } from "../../config/schema/context.ts";
import { UserError } from "../../errors.ts";
import type { ContextScope } from "../provider.ts";
import { crawl } from "./crawl.ts";

const FORMAT = "v1";
const MAX_AGE_MS = 7 * 24 * 60 * 60 * 1000;
const DRAFT_AGE_MS = 60 * 60 * 1000;
/** The index passes over larger files. */
const MAX_PAGE_CHARACTERS = 300_000;

/**
 * A folder with a Markdown file for each page, whose first line is the page's address. Each copy is named
 * for its time, and gets that name only when it is whole, so cores can share them.
 */
export async function siteCopy(site: DocsConfig, { home, openFetch, signal }: ContextScope): Promise<string> {
  const key = Bun.hash(JSON.stringify([site.startUrl, site.rootUrl, site.maxDepth])).toString(16);
  const copies = join(home, "docs", FORMAT, key);
  await mkdir(copies, { recursive: true, mode: 0o700 });
  const older = await readdir(copies);
  const newest = older
    .filter((name) => /^\d+$/.test(name))
    .sort()
    .at(-1);
  if (newest && Date.now() - Number(newest) < MAX_AGE_MS) return join(copies, newest);

  const draft = await mkdtemp(join(copies, "draft-"));
  try {
    let count = 0;
    for await (const { url, title, text } of crawl(site, await openFetch(), signal)) {
      if (text.trim() === "") continue;
      // The index ranks by the words of a file's name too.
      const name = `${++count}-${url.pathname.replace(/[^a-z\d]+/gi, "-").slice(-80)}.md`;
      const page = `${url.origin}${url.pathname}\n${title ?? ""}\n\n${text.slice(0, MAX_PAGE_CHARACTERS)}`;
      await writeFile(join(draft, name), page);
    }
    if (count === 0) throw new UserError("notFound", `${site.startUrl} has no text until its scripts run.`);

    const copy = join(copies, String(Date.now()));
    await rename(draft, copy);
    for (const name of older) await removeIfOutdated(join(copies, name));
    return copy;
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    // Without a network, an old copy is better than none.
    if (newest && !signal.aborted) return join(copies, newest);
    throw error;
  }
}

/** An earlier copy, or a draft that a killed core left. A fresh draft is another core's. */
async function removeIfOutdated(folder: string): Promise<void> {
  const isDraft = basename(folder).startsWith("draft-");
  const changedAt = (await stat(folder).catch(() => undefined))?.mtimeMs ?? 0;
  if (!isDraft || Date.now() - changedAt > DRAFT_AGE_MS) await rm(folder, { recursive: true, force: true });
}
