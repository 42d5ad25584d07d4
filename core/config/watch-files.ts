import { type FSWatcher, realpathSync, watch } from "node:fs";
import { dirname } from "node:path";
import { errnoOf } from "../errors.ts";

/** A busy folder costs one look in this time, and a command that is over sooner sets up no watcher. */
const SOON_MS = 750;
/** A network drive reports nothing. */
const ANYWAY_MS = 60_000;

/**
 * Calls `look` soon after any of the files may have changed, and lets the process sleep otherwise.
 * Returns a function that stops it.
 */
export function watchFiles(files: () => string[], look: () => void): () => void {
  let watchers: FSWatcher[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isSoon = false;

  const schedule = (soon: boolean): void => {
    if (isSoon) return;
    isSoon = soon;
    clearTimeout(timer);
    timer = setTimeout(renew, soon ? SOON_MS : ANYWAY_MS).unref();
  };
  const closeAll = (): void => {
    for (const watcher of watchers) watcher.close();
    watchers = [];
  };
  /** A folder that is not there yet is waited for in the one above. */
  const watchFolder = (folder: string): void => {
    const stirred = (): void => schedule(true);
    try {
      watchers.push(watch(folder, { persistent: false }, stirred).on("error", stirred));
    } catch (error) {
      if (errnoOf(error) === "ENOENT" && dirname(folder) !== folder) watchFolder(dirname(folder));
      // Out of watches, for example. Polling takes over.
      else stirred();
    }
  };
  // Anew each time, since folders come and go and links are pointed elsewhere.
  const renew = (): void => {
    isSoon = false;
    closeAll();
    for (const folder of new Set(files().flatMap(withTarget).map(dirname))) watchFolder(folder);
    schedule(false);
    look();
  };

  schedule(true);
  return () => {
    clearTimeout(timer);
    closeAll();
  };
}

function withTarget(path: string): string[] {
  try {
    return [path, realpathSync(path)];
  } catch {
    return [path];
  }
}
