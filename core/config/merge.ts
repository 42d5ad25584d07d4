import { type Config, isMapping } from "./schema.ts";

/**
 * Lays a workspace's config over the user's. Lists are joined with the workspace's entries first, so a deny rule
 * is never dropped. Only what `written` has counts: a default must not replace what the user chose.
 */
export function overlay(under: Config, over: Config, written: Record<string, unknown>): Config {
  return lay(under, over, written) as Config;
}

function lay(under: unknown, over: unknown, written: unknown): unknown {
  if (written === undefined || written === null || over === undefined) return under;
  if (Array.isArray(under) && Array.isArray(over)) {
    const replaced = new Set(over.map(identityOf));
    return [...over, ...under.filter((entry) => !replaced.has(identityOf(entry)))];
  }
  if (!isMapping(under) || !isMapping(over) || !isMapping(written)) return over;
  const keys = Object.keys({ ...under, ...over });
  return Object.fromEntries(keys.map((key) => [key, lay(under[key], over[key], written[key])]));
}

function identityOf(entry: unknown): unknown {
  if (!isMapping(entry)) return entry;
  return entry.name ?? (entry.provider ? `${entry.provider} ${Object(entry.params).url}` : entry);
}
