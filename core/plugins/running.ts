import { join } from "node:path";
import { fileStamp } from "../config/sources.ts";
import type { Core } from "../core.ts";
import { hasTrust, trustPath } from "../permissions/trust.ts";
import { entriesOf, type Found } from "./find.ts";
import { Plugin } from "./plugin.ts";

interface Kept {
  root: string;
  stamp: string;
  plugin: Plugin;
}

const keptByCore = new WeakMap<Core, Set<Kept>>();

function keptIn(core: Core): Set<Kept> {
  const known = keptByCore.get(core);
  if (known) return known;

  const kept = new Set<Kept>();
  keptByCore.set(core, kept);
  core.onClose(() => closePlugins(core, () => true));
  return kept;
}

function stampOf({ path, origin }: Found, home: string, root: string): string {
  try {
    const trust = origin === "workspace" ? [trustPath(home, root)] : [];
    return [join(path, "package.json"), ...entriesOf(path), ...trust].map(fileStamp).join();
  } catch {
    // Loading says what is wrong with it.
    return "";
  }
}

export async function closePlugins(core: Core, matches: (kept: Kept) => boolean): Promise<void> {
  const kept = keptIn(core);
  const closing = [...kept].filter(matches);
  for (const each of closing) kept.delete(each);
  await Promise.all(closing.map(({ plugin }) => plugin.close()));
}

/** Those of `found` that may run. One whose entry files have changed or gone is ended first. */
export function pluginsFor(core: Core, root: string, found: Found[]): Plugin[] {
  const { home } = core.options;
  const kept = keptIn(core);
  const theirs = [...found, ...[...kept].map(({ plugin }) => plugin.found)];
  const trusted = theirs.some(({ origin }) => origin === "workspace") && hasTrust(home, root);
  const mayRun = ({ origin }: Found) => origin !== "workspace" || trusted;

  void closePlugins(
    core,
    (each) =>
      each.root === root &&
      (!mayRun(each.plugin.found) || each.stamp !== stampOf(each.plugin.found, home, root)),
  );
  const plugins = found.filter(mayRun).map((wanted) => {
    const known = [...kept].find((each) => each.root === root && each.plugin.found.path === wanted.path);
    if (known) return known.plugin;

    const plugin = new Plugin(wanted, home, root);
    kept.add({ root, plugin, stamp: stampOf(wanted, home, root) });
    return plugin;
  });
  return [...new Set(plugins)];
}
