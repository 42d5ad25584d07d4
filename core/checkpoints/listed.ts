import { displayPath, type Workspace } from "../workspace/workspace.ts";

const MAX_LISTED = 20;

export function listed(workspace: Workspace, paths: readonly string[]): string {
  const names = paths.slice(0, MAX_LISTED).map((path) => displayPath(workspace, path));
  return names.join(", ") + (paths.length > MAX_LISTED ? ` and ${paths.length - MAX_LISTED} more` : "");
}
