import { statSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { UserError } from "../errors.ts";

/** What the user keeps from the model. Paths are absolute, and links are not followed. */
export interface Screen {
  /** Not even its name is shown. */
  hides(path: string, isFolder?: boolean): boolean;
  /** It is hidden, or its content needs the user's consent. */
  withholds(file: string): boolean;
}

/** The folders that a task works in. Relative paths start at the first. */
export interface Workspace {
  root: string;
  roots: readonly string[];
  /** A task's workspace has one, which follows the ignore files and the user's rules. */
  screen?: Screen;
}

export function workspaceOf(roots: readonly string[]): Workspace {
  const [root] = roots;
  if (root === undefined) throw new UserError("usage", "A workspace needs at least one folder.");
  return { root, roots };
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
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
