import { join } from "node:path";
import type { Plugin } from "./plugin.ts";

/** Saves the end of what a plugin has printed, and gives the file's path. */
export async function writeLog(home: string, plugin: Plugin, secrets: readonly string[]): Promise<string> {
  const path = join(home, "logs", "plugins", `${plugin.found.name}.log`);
  await Bun.write(path, plugin.printed(secrets));
  return path;
}
