import { homedir } from "node:os";
import { isAbsolute, join, relative, resolve, sep } from "node:path";

/** The folders that a task works in. Relative paths start at the first. */
export interface Workspace {
  root: string;
  roots: readonly string[];
}

export function resolvePath(workspace: Workspace, path: string): string {
  const inHome = path === "~" || path.startsWith("~/") || path.startsWith(`~${sep}`);
  return inHome ? join(homedir(), path.slice(1)) : resolve(workspace.root, path);
}

export function isWithin(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest !== ".." && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

/** A path as the model and the user should read it: short, and good as input to `resolvePath`. */
export function displayPath(workspace: Workspace, path: string): string {
  if (!isWithin(workspace.root, path)) return path;
  return relative(workspace.root, path).split(sep).join("/") || ".";
}
