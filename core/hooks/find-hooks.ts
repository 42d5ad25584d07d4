import { lstatSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { HOOK_EVENTS, type HookEvent } from "../../protocol/hook-events.ts";
import { errnoOf } from "../errors.ts";
import { quickStat } from "../workspace/quick-stat.ts";

export interface HookFolder {
  path: string;
  /** The workspace folder that brings it, and must be trusted. The user's own have none. */
  root?: string;
}

export interface Hook extends HookFolder {
  event: HookEvent;
  /** Cline switches a hook off by taking its run bit away. */
  executable: boolean;
}

/** The folders that exist, in the order in which their hooks run. */
export function hookFolders(home: string, roots: readonly string[]): HookFolder[] {
  const folders: HookFolder[] = [
    { path: join(homedir(), "Documents", "Cline", "Hooks") },
    { path: join(home, "hooks") },
    ...roots.flatMap((root) =>
      [".clinerules", ".axle"].map((name) => ({ path: join(root, name, "hooks"), root })),
    ),
  ];
  // In a workspace that is the user's home folder, `.axle/hooks` is the global one.
  return folders.filter(
    ({ path }, at) => folders.findIndex((other) => other.path === path) === at && isThere(path),
  );
}

export function hookFile(folder: string, event: HookEvent): string {
  return join(folder, process.platform === "win32" ? `${event}.ps1` : event);
}

export function findHooks(
  home: string,
  roots: readonly string[],
  events: readonly HookEvent[] = HOOK_EVENTS,
): Hook[] {
  return hookFolders(home, roots).flatMap(({ path: folder, root }) =>
    events.flatMap((event) => {
      const path = hookFile(folder, event);
      const stats = quickStat(path);
      // It fails when it is run, as it must: left out, its guard would be off and nobody told.
      if (!stats && isOutOfReach(path)) return { path, root, event, executable: true };
      if (!stats?.isFile() || stats.size === 0) return [];
      return { path, root, event, executable: process.platform === "win32" || (stats.mode & 0o111) !== 0 };
    }),
  );
}

/** Also a link that leads nowhere. */
function isThere(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** It, or its folder, is a link that leads nowhere, or the folder cannot be entered. */
function isOutOfReach(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined || !quickStat(dirname(path));
  } catch (error) {
    return errnoOf(error) !== "ENOTDIR";
  }
}
