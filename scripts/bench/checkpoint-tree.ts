import { existsSync } from "node:fs";
import { cp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { $ } from "bun";
import { cache } from "./package-cache.ts";

/** The Linux source as a git repository with one commit. It is made once, as a copy. */
export async function linuxRepository(): Promise<string> {
  const repository = join(cache, "linux-git-6.1");
  if (existsSync(repository)) return repository;

  const source = join(cache, "linux-source-6.1");
  if (!existsSync(source)) {
    throw new Error(
      `${source} is missing. Install Debian's linux-source-6.1 and unpack its archive in ${cache}.`,
    );
  }
  const draft = `${repository}.part`;
  await rm(draft, { recursive: true, force: true });
  await cp(source, draft, { recursive: true, verbatimSymlinks: true });

  // Debian adds a line that ignores everything.
  const rules = join(draft, ".gitignore");
  await writeFile(rules, (await readFile(rules, "utf8")).replace(/^\/\*$/m, ""));
  const settings = ["user.name=bench", "user.email=bench@example.com", "gc.auto=0"].flatMap((each) => [
    "-c",
    each,
  ]);
  await $`git init -q && git -c core.compression=0 add -A && git ${settings} commit -qm linux`.cwd(draft);
  await rename(draft, repository);
  return repository;
}
