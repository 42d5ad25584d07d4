import { readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { messageOf, UserError } from "../errors.ts";
import { quickStat } from "../workspace/quick-stat.ts";
import { realPath } from "./real-path.ts";

/** The files and folders through which a workspace can run code or change settings. One line each. */
const SOURCES: [path: string, purpose: string][] = [
  [".axle/config.yaml", "Can change models, endpoints and permissions."],
  [".continue/config.json", "Can change models and endpoints."],
  [".clinerules/hooks", "Runs as a program during tasks."],
  [".axle/hooks", "Runs as a program during tasks."],
  [".axle/plugins", "A plugin, which runs as a program with all your rights."],
  [".cline/plugins", "A plugin, which runs as a program with all your rights."],
  [".axle/config.ts", "Runs as a program with all your rights."],
  [".continue/config.ts", "Runs as a program with all your rights."],
  [".mcp.json", "Starts MCP servers, which can run any program."],
  [".continue/mcpServers", "Starts MCP servers, which can run any program."],
];

/** Nobody reviews a plugin's installed packages, and Axle loads no plugin whose name starts with `.` or `_`. */
const UNREVIEWED = /^\.\w+\/plugins\/([._]|(.*\/)?(node_modules|\.git)$)/;

const MAX_FILES = 200;
const MAX_BYTES = 2 * 1024 * 1024;

export interface Want {
  /** From the workspace's root, with `/` between names. */
  path: string;
  purpose: string;
  content: Buffer;
}

/** The files that need the user's trust before Axle acts on them. */
export function wantsOf(home: string, root: string, onUnreviewed?: (path: string) => void): Want[] {
  const wants: Want[] = [];
  let entries = 0;
  let bytes = 0;

  function collect(path: string, purpose: string): void {
    const file = join(root, path);
    const stats = quickStat(file);
    if (!stats) return;
    if (UNREVIEWED.test(path)) return void onUnreviewed?.(path);
    bytes += stats.isFile() ? stats.size : 0;
    if (++entries > MAX_FILES || bytes > MAX_BYTES) {
      throw new Error(`${path} takes it over ${MAX_FILES} files or 2 MB, which is too much to review`);
    }
    if (stats.isFile() && stats.size > 0) wants.push({ path, purpose, content: readFileSync(file) });
    if (stats.isDirectory()) for (const name of readdirSync(file).sort()) collect(`${path}/${name}`, purpose);
  }

  try {
    for (const [path, purpose] of SOURCES) {
      if (quickStat(join(root, path)) && !isUsersOwn(home, root, path)) collect(path, purpose);
    }
  } catch (error) {
    throw new UserError("config", `Cannot tell what ${root} wants: ${messageOf(error)}.`);
  }
  return wants;
}

/** When the user's home folder is the workspace, these are their own settings. */
function isUsersOwn(home: string, root: string, path: string): boolean {
  const real = realPath(root);
  return real === realPath(homedir()) || join(real, path.split("/")[0] ?? "") === realPath(home);
}
