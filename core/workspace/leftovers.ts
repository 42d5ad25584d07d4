import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { isRunning } from "../shell/is-running.ts";

const CROWDED = 200;
const REMEMBER_MS = 60_000;

/** To list a crowded folder after every write would make an undo of all its files quadratic. */
const recentlyListed = new Map<string, string[]>();

/** Removes the temporary copies of a file, named `prefix`, that processes left when they were killed. */
export async function removeLeftovers(folder: string, prefix: string): Promise<void> {
  for (const name of recentlyListed.get(folder) ?? (await temporaryNames(folder))) {
    const pid = name.startsWith(prefix) && /^(\d+)-\w+\.tmp$/.exec(name.slice(prefix.length))?.[1];
    if (pid && !isRunning(Number(pid))) await rm(join(folder, name), { force: true }).catch(() => {});
  }
}

async function temporaryNames(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  const temporary = names.filter((name) => name.endsWith(".tmp") && name.includes(".axle-"));
  if (names.length > CROWDED) {
    recentlyListed.set(folder, temporary);
    setTimeout(() => recentlyListed.delete(folder), REMEMBER_MS).unref();
  }
  return temporary;
}
