import type { Core } from "../core.ts";
import { within } from "../within.ts";
import type { Found } from "./find.ts";
import type { Plugin } from "./plugin.ts";
import { pluginsFor } from "./running.ts";
import type { Offer } from "./wire.ts";

/** A menu is waiting. A plugin that loads more slowly joins it the next time. */
const PATIENCE_MS = 5000;

/** What the plugins that load have to offer. `plugin/list` says why the others do not. */
export async function offersOf(
  core: Core,
  root: string,
  found: Found[],
): Promise<{ plugin: Plugin; offer: Offer }[]> {
  const loaded = await Promise.all(
    pluginsFor(core, root, found).map(async (plugin) => {
      const started = await within(PATIENCE_MS, plugin.start()).catch(() => undefined);
      return started ? [{ plugin, offer: started.offer }] : [];
    }),
  );
  return loaded.flat();
}
