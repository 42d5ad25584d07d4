import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/**
 * bun unpacks an embedded library into the temporary folder, which many servers mount `noexec`. After that
 * `failure`, this gives `load` a copy in the home folder, and removes it at once: a loaded library needs no file.
 * `name` matches the name of the embedded file, and `what` is the library in words.
 */
export function loadFromHome<Result>(
  failure: unknown,
  name: RegExp,
  what: string,
  load: (path: string) => Result,
): Result {
  const embedded = Bun.embeddedFiles.map((file) => (file as File).name).find((each) => name.test(each));
  // Windows has no such mounts, and would not let go of the copy.
  if (!embedded || process.platform === "win32") throw failure;

  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(homedir(), ".axle-"));
    writeFileSync(join(folder, embedded), readFileSync(join(import.meta.dir, embedded)));
    return load(join(folder, embedded));
  } catch (cause) {
    throw new Error(
      `Axle could not load its ${what} from the temporary folder or from ${homedir()} (${(cause as Error).message}). Set BUN_TMPDIR to a folder that is writable and allows programs to run.`,
      { cause },
    );
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
