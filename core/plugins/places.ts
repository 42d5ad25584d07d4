import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

export function installFolder(home: string): string {
  return join(home, "plugins");
}

/** In the user's home folder, or above Axle's, these names are the user's own. */
export function inWorkspace(home: string, root: string, paths: string[]): string[] {
  const own = [installFolder(home), join(home, "config.ts")];
  return root === homedir()
    ? []
    : paths.map((path) => join(root, path)).filter((path) => !own.includes(path));
}

export function workspaceFolders(home: string, root: string): string[] {
  return inWorkspace(home, root, [".axle/plugins", ".cline/plugins"]);
}

/** All that a user without plugins pays for. */
export function mayHavePlugins(home: string, root: string): boolean {
  return [installFolder(home), ...workspaceFolders(home, root)].some((folder) => existsSync(folder));
}
