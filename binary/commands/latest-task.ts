import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import type { Core } from "../../core/core.ts";
import { joinCore } from "../start-core.ts";

/**
 * The task that an undo or a redo in `start` is about: one of the nearest folder in which the agent has changed
 * files. The search ends at the repository's top, and below the home folder, whose tasks may be about anything.
 */
export async function latestTask(
  core: Core,
  start: string,
  action: "undo" | "redo",
): Promise<string | undefined> {
  for (let folder = start; ; folder = dirname(folder)) {
    using client = await joinCore(core, "axle undo", [folder]);
    const latest = await client.request("checkpoint/latest", {});
    if (latest.undo ?? latest.redo) return latest[action];

    const parent = dirname(folder);
    if (existsSync(join(folder, ".git")) || parent === homedir() || parent === dirname(parent))
      return undefined;
  }
}
