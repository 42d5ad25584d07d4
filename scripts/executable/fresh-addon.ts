import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../paths.ts";

export const nativeFolder = join(projectRoot, "native");

/** The addon's sources and headers, relative to native/. */
export function addonSources(): string[] {
  return ["src", "binding"]
    .flatMap((folder) =>
      readdirSync(join(nativeFolder, folder), { recursive: true, encoding: "utf8" }).map((name) =>
        join(folder, name),
      ),
    )
    .filter((name) => /\.(cpp|h)$/.test(name))
    .sort();
}

/** Changes whenever the addon would. Contents, not times, so that switching branches and back is free. */
function fingerprint(recipes: string[], system: string): string {
  const headers = ["node-addon-api", "node-api-headers"].map(
    (name) => `../node_modules/${name}/package.json`,
  );
  const hash = createHash("sha256").update(system);
  for (const name of [...recipes, ...headers, ...addonSources()]) {
    hash.update(name).update(readFileSync(join(nativeFolder, name)));
  }
  return hash.digest("hex");
}

/** Test workers may build at once. SQLite's lock is the portable one that dies with its process. */
async function exclusively(folder: string, work: () => Promise<void>): Promise<void> {
  const { Database } = await import("bun:sqlite");
  mkdirSync(folder, { recursive: true });
  using lock = new Database(join(folder, "lock"));
  for (;;) {
    try {
      lock.run("BEGIN IMMEDIATE");
      break;
    } catch (error) {
      if ((error as { code?: string }).code !== "SQLITE_BUSY") throw error;
      await Bun.sleep(100);
    }
  }
  await work();
}

/**
 * Resolves with the path of the addon in `folder`. Calls `compile`, which gives the path of a new one, only if
 * the sources, the system or the `recipes` have changed. Those are files that say how to build, relative to native/.
 */
export async function freshAddon(
  folder: string,
  recipes: string[],
  system: string,
  compile: () => Promise<string>,
): Promise<string> {
  const addon = join(folder, "axle.node");
  const stamp = join(folder, "fingerprint");
  const wanted = fingerprint(recipes, system);
  const isFresh = (): boolean =>
    existsSync(addon) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted;
  if (isFresh()) return addon;

  await exclusively(folder, async () => {
    if (isFresh()) return;
    // Writing over a library in place would crash a process that has it loaded.
    copyFileSync(await compile(), `${addon}.new`);
    renameSync(`${addon}.new`, addon);
    writeFileSync(stamp, wanted);
  });
  return addon;
}
