import { readdir } from "node:fs/promises";
import { parse, sep } from "node:path";

const MAX_MATCHES = 5000;

/**
 * At least every path that a shell could make of a glob, or undefined if they are too many.
 * `pattern` starts at `folder`, whose own name is never taken for a glob.
 */
export async function expandGlob(
  folder: string,
  pattern: string,
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const { root } = parse(pattern);
  const names = pattern
    .slice(root.length)
    .split(sep === "/" ? "/" : /[\\/]/)
    .filter(Boolean);
  let found = [root ? root.slice(0, -1) : folder];

  for (const [index, name] of names.entries()) {
    // zsh goes down to any depth here. A link in the way is the caller's to judge.
    if (name === "**" && index < names.length - 1) {
      for (const parent of found) {
        const entries = await readdir(parent + sep, { withFileTypes: true }).catch(() => []);
        signal.throwIfAborted();
        const folders = entries.filter((entry) => !entry.name.startsWith(".") && entry.isDirectory());
        if (found.push(...folders.map((entry) => parent + sep + entry.name)) > MAX_MATCHES) return undefined;
      }
      // To bash it is a plain `*`, which matches links too.
      found.push(...(await matchesIn(found.slice(0, 1), "*", false)));
    } else if (/[*?[]/.test(name)) {
      found = await matchesIn(found, name, index < names.length - 1);
    } else {
      found = found.map((parent) => parent + sep + name);
    }
    signal.throwIfAborted();
    if (found.length > MAX_MATCHES) return undefined;
  }
  return found;
}

async function matchesIn(parents: string[], name: string, leadsOn: boolean): Promise<string[]> {
  // Shells differ on what a bracket holds, and a quoted one is plain text, so it stands for anything.
  const glob = new Bun.Glob(
    name
      .toLowerCase()
      .replace(/[{}!\\]/g, "\\$&")
      .replace(/\[.*\]|\[/s, "*"),
  );
  const seesDots = name.startsWith(".") || process.platform === "win32";

  const found: string[] = [];
  for (const parent of parents) {
    const entries = await readdir(parent + sep).catch(() => []);
    // Before version 5.2, bash lets `.*` match `..`.
    for (const entry of leadsOn ? ["..", ...entries] : entries) {
      if ((seesDots || !entry.startsWith(".")) && glob.match(entry.toLowerCase()))
        found.push(parent + sep + entry);
    }
    if (found.length > MAX_MATCHES) break;
  }
  return found;
}
