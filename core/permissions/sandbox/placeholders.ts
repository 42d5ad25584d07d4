import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { randomId } from "../../random-id.ts";
import { isRunning } from "../../shell/is-running.ts";
import { readRecord, writeRecord } from "../../store/records.ts";
import type { Layout } from "./layout.ts";

const Lease = z.object({ pid: z.int(), folders: z.array(z.string()) });

/** Git fails on an empty stand-in for these, so they are removed afterwards instead. */
const SWEPT = ["commondir", "config.worktree"];

/**
 * Only what exists can be mounted read-only, so each reserved folder that is missing is made, empty, until the
 * result is called. Removing one frees it in every sandbox, so commands say in `leases` which ones they rely on.
 */
export function holdPlaces({ reserved, readOnly }: Layout, leases: string): () => void {
  const own = join(leases, `${randomId()}.json`);
  const standing = new Set(readLeases(leases).flatMap(({ folders }) => folders));
  const folders = reserved.filter((folder) => standing.has(folder) || !existsSync(folder));
  const absent = readOnly.filter((path) => SWEPT.includes(basename(path)) && !existsSync(path));

  writeRecord(own, { pid: process.pid, folders });
  // Where a folder cannot be made, the command cannot make it either.
  for (const folder of folders) quietly(() => mkdirSync(folder));

  return () => {
    for (const path of absent) quietly(() => rmSync(path));
    const all = readLeases(leases);
    const ended = all.filter(({ file, pid }) => file === own || !isRunning(pid));
    const needed = new Set(all.filter((lease) => !ended.includes(lease)).flatMap((lease) => lease.folders));

    for (const lease of ended) {
      // This fails, as it should, if the user has put something there.
      for (const folder of lease.folders) if (!needed.has(folder)) quietly(() => rmdirSync(folder));
      quietly(() => rmSync(lease.file));
    }
  };
}

function readLeases(folder: string) {
  return (quietly(() => readdirSync(folder)) ?? []).flatMap((name) => {
    const file = join(folder, name);
    const lease = quietly(() => readRecord(file, Lease));
    return lease ? [{ ...lease, file }] : [];
  });
}

function quietly<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
