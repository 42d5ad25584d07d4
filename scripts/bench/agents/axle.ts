import { cp, mkdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { stringify } from "yaml";
import { projectRoot } from "../../paths.ts";
import type { Agent, Launch, Setting } from "./agent.ts";

/** `axle run` with one model, whose entry in config.yaml `settings` add to. */
export function axleLaunch(
  { program, home, modelUrl, prompt }: Setting,
  flags: string[],
  settings: object,
): Launch {
  const model = {
    name: "bench",
    provider: "openai",
    model: "scripted",
    apiBase: modelUrl,
    apiKey: "bench-key",
  };
  return {
    command: [...program, "run", prompt, ...flags],
    env: { AXLE_HOME: join(home, ".axle"), AXLE_DISCOVER: "0" },
    files: { ".axle/config.yaml": stringify({ models: [{ ...model, ...settings }] }) },
  };
}

export const axle: Agent = {
  name: "axle",
  // A window so large that a long task is never compacted, which would make its late steps cheap.
  launch: (setting) => axleLaunch(setting, ["--yes"], { contextLength: 2_000_000 }),
  read: (path) => ({ name: "read_file", args: { path } }),
};

/** Lays out npm's `axle` command in `folder`, in front of this executable, and gives its script. */
export async function npmCommand(executable: string, folder: string): Promise<string> {
  const script = join("binary", "npm", "axle.cjs");
  for (const name of [script, "package.json"]) await cp(join(projectRoot, name), join(folder, name));
  await mkdir(join(folder, "dist"));
  await symlink(executable, join(folder, "dist", "axle"));
  return join(folder, script);
}
