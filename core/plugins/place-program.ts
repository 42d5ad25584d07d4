import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import clineTools from "./process/cline-tools.ts" with { type: "file" };
import extras from "./process/extras.ts" with { type: "file" };
import hooks from "./process/hooks.ts" with { type: "file" };
import load from "./process/load.ts" with { type: "file" };
import main from "./process/main.ts" with { type: "file" };

const FILES = { "cline-tools": clineTools, extras, hooks, load, main };

/** Copies the program of a plugin's process out of the executable, and gives its folder. */
export async function placeProgram(home: string): Promise<string> {
  const sources = await Promise.all(
    Object.entries(FILES).map(async ([name, path]) => ({ name, text: await Bun.file(path).text() })),
  );
  const folder = join(home, "runtime", `plugin-process-${Bun.hash(JSON.stringify(sources)).toString(36)}`);
  if (existsSync(folder)) return folder;

  await mkdir(dirname(folder), { recursive: true });
  const aside = await mkdtemp(`${folder}.part-`);
  try {
    for (const { name, text } of sources) await Bun.write(join(aside, `${name}.ts`), text);
    await Bun.write(join(aside, "bunfig.toml"), "");
    await rename(aside, folder);
  } catch (error) {
    // Another plugin or window may have been first.
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(aside, { recursive: true, force: true });
  }
  return folder;
}
