import { constants } from "node:fs";
import { access, realpath, stat } from "node:fs/promises";
import { errnoOf, ToolError } from "../errors.ts";
import { displayPath, resolvePath, type Workspace } from "./workspace.ts";

export interface Target {
  /** With links resolved. */
  path: string;
  isFolder: boolean;
  /** The workspace with links resolved too, so that paths under `path` are shown short. */
  workspace: Workspace;
}

const CAUSES: Record<string, string> = {
  ENOENT: "does not exist. List its parent to see what does.",
  ENOTDIR: "does not exist: a part of the path is a file.",
  EACCES: "cannot be read: permission denied.",
  ELOOP: "is a loop of links.",
};

/** The file or folder that a listing or a search was pointed at. */
export async function findTarget(workspace: Workspace, given: string): Promise<Target> {
  const asked = resolvePath(workspace, given);
  const name = displayPath(workspace, asked);
  try {
    const status = await stat(asked);
    if (status.isFile() || status.isDirectory()) {
      await access(asked, constants.R_OK);
      const root = await realpath(workspace.root).catch(() => workspace.root);
      return {
        path: await realpath(asked),
        isFolder: status.isDirectory(),
        workspace: { ...workspace, root },
      };
    }
  } catch (error) {
    const code = errnoOf(error) ?? "EIO";
    throw new ToolError(`${name} ${CAUSES[code] ?? `cannot be read (${code}).`}`);
  }
  throw new ToolError(`${name} is a pipe, socket or device, not a file or folder.`);
}
