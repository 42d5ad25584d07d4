import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";

/**
 * What to spawn for a command that may be npm's `axle`. On Windows that is a .cmd file, which Node starts only through
 * a shell, so this gives the executable behind it.
 */
export function spawnableAxle(command: string, platform = process.platform, env = process.env): string {
  if (platform !== "win32") return command;

  const isPath = /[\\/]/.test(command);
  const places = isPath
    ? [command]
    : (env.PATH ?? "").split(delimiter).map((folder) => join(folder, command));
  for (const place of places.map((path) => path.replace(/\.(cmd|ps1)$/i, ""))) {
    if (existsSync(`${place}.exe`)) return `${place}.exe`;
    if (existsSync(`${place}.cmd`)) return env.AXLE_BIN_PATH || behindShim(dirname(place)) || command;
  }
  return command;
}

function behindShim(folder: string): string | undefined {
  try {
    const manifest = createRequire(join(folder, "axle.cmd")).resolve("axle-agent/package.json");
    const builtFromGit = join(dirname(manifest), "dist", "axle.exe");
    if (existsSync(builtFromGit)) return builtFromGit;
    return createRequire(manifest).resolve(`axle-agent-win32-${process.arch}/bin/axle.exe`);
  } catch {
    return undefined;
  }
}
