import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** The folder that holds the config, the tasks, caches and logs. It may not exist yet. */
export function axleHome(): string {
  const chosen = process.env.AXLE_HOME;
  // No shell expands `~` in a variable that an editor's settings gave.
  return chosen ? resolve(expandTilde(chosen)) : join(homedir(), ".axle");
}

export function continueHome(): string {
  return resolve(process.env.CONTINUE_GLOBAL_DIR || join(homedir(), ".continue"));
}

export function expandTilde(path: string): string {
  return path.replace(/^~(?=$|[\\/])/, homedir);
}
