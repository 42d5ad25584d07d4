import { readlinkSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, parse, sep } from "node:path";

const MAX_LINKS = 40;
const SEPARATORS = process.platform === "win32" ? /[\\/]+/ : /\/+/;

/**
 * Where the system would end up for an absolute path, whether or not that exists. A `..` is applied after the
 * link before it, and what exists is spelt as on disk. Synchronous, since the thread pool costs more than this.
 */
export function realPath(path: string): string {
  // The runtime's own realpath folds `..` away first.
  const whole = path.includes("..") ? undefined : attempt(realpathSync.native, path);
  if (whole !== undefined) return whole;

  let current = parse(path).root;
  const names = path.slice(current.length).split(SEPARATORS).reverse();
  let links = 0;
  for (let name = names.pop(); name !== undefined; name = names.pop()) {
    const next = name === ".." ? dirname(current) : join(current, name);
    const target = links < MAX_LINKS ? attempt((link) => readlinkSync(link), next) : undefined;
    if (target === undefined) {
      current = attempt(realpathSync.native, next) ?? next;
      continue;
    }
    links++;
    const { root } = parse(target);
    if (root) current = root;
    names.push(...target.slice(root.length).split(SEPARATORS).reverse());
  }
  return current;
}

/** Like `resolve`, but it leaves `..` for `realPath`. */
export function startingAt(folder: string, path: string): string {
  return isAbsolute(path) ? path : folder + sep + path;
}

function attempt(look: (path: string) => string, path: string): string | undefined {
  try {
    return look(path);
  } catch {
    return undefined;
  }
}
