import { join } from "node:path";
import { isWithin, type Workspace } from "../workspace/workspace.ts";

/** A root inside another has its own index, and may well be ignored in the outer one. `path` starts at `root`. */
export function isOwnFile({ roots }: Workspace, root: string, path: string): boolean {
  return !roots.some((inner) => inner !== root && isWithin(root, inner) && isWithin(inner, join(root, path)));
}
