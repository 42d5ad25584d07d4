import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { HOOK_EVENTS } from "../../protocol/hook-events.ts";
import { switchedOff } from "../config/switches.ts";
import { findHooks, hookFile, hookFolders } from "./find-hooks.ts";

/** Warnings of files that look like hooks, and will never run. */
export function idleHooks(home: string, roots: readonly string[]): string[] {
  const hooks = findHooks(home, roots);
  const off = switchedOff(home);
  // In Cline's folders, taking the run bit away is how a hook is switched off.
  const isAxles = (folder: string) => folder === join(home, "hooks") || basename(dirname(folder)) === ".axle";
  const unrunnable = hooks
    .filter(({ path, executable }) => !executable && !off.has(path) && isAxles(dirname(path)))
    .map(({ path }) => `The hook ${path} does not run, as it is not executable. Run "chmod +x" on it.`);

  const misnamed = hookFolders(home, roots).flatMap(({ path: folder }) =>
    namesIn(folder).flatMap((name) => {
      const bare = name.replace(/\.(sh|bash|py|[cm]?[jt]s|rb)$|[-_]/gi, "").toLowerCase();
      const event = HOOK_EVENTS.find((each) => each.toLowerCase() === bare);
      const proper = event && hookFile(folder, event);
      // Beside a real hook, it is a script that the hook calls.
      if (!proper || basename(proper) === name || hooks.some(({ path }) => path === proper)) return [];
      return `${join(folder, name)} does not run as a hook. Name it ${basename(proper)}.`;
    }),
  );
  return [...unrunnable, ...misnamed];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
