import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const LAUNCHER = join("axle-agent", "binary", "npm", "axle.cjs");

/** How to start the `axle` that is on a PATH. On Windows npm's is a .cmd file, which only a shell can start. */
export function commandOnPath(path: string, platform: string): [program: string, ...args: string[]] {
  for (const folder of platform === "win32" ? path.split(delimiter).filter(Boolean) : []) {
    if (existsSync(join(folder, "axle.exe"))) break;
    if (!existsSync(join(folder, "axle.cmd"))) continue;
    // Beside a global install's commands, or above a project's `.bin`.
    const launcher = [join(folder, "node_modules", LAUNCHER), join(folder, "..", LAUNCHER)].find(existsSync);
    if (launcher) return ["node", launcher];
  }
  return ["axle"];
}
