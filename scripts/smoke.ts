// Installs this machine's packages from dist/packages/ in a temporary folder, and has each `axle` complete a task.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installTarballs, mustRun } from "./package/npm.ts";
import { archiveName, archiveRoot, packagesFolder, verifyRelease } from "./package/release-files.ts";
import { tryAxle } from "./package/try-axle.ts";
import { runScript } from "./run-tool.ts";
import { hostTarget } from "./targets.ts";

/** Windows' own tar reads zip files. The one from Git, which may come first on the PATH, does not. */
const TAR = process.platform === "win32" ? join(process.env.SystemRoot ?? "", "System32", "tar.exe") : "tar";

await runScript(async () => {
  const target = hostTarget();
  await verifyRelease(packagesFolder, [target]);

  const scratch = mkdtempSync(join(tmpdir(), "axle smoke "));
  try {
    await tryAxle(await installTarballs(packagesFolder, target, join(scratch, "npm"), ["--ignore-scripts"]));
    console.log("The npm tarballs work.");

    await mustRun([TAR, "-xf", join(packagesFolder, archiveName(target))], scratch);
    await tryAxle(join(scratch, archiveRoot(target), target.executable));
    console.log(`${archiveName(target)} works.`);
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
});
