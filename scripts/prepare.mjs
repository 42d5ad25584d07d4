// npm's `prepare`: builds the executable for an install from git. npm also runs it after each install in a checkout.
import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, unlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const { name } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const { env } = process;

const isNpmClone = basename(root).startsWith("git-clone") && basename(dirname(root)) === "tmp";
const isGlobal = env.npm_config_global === "true" || env.npm_config_location === "global";
/** npm first runs an install of its own in the clone, and calls this script again after it. */
const isInnerInstall = isNpmClone && Boolean(env._PACOTE_NO_PREPARE_);

/**
 * Before npm 12, the inner install inherits `--global`, so it links the clone where the package is about to be unpacked.
 * npm then deletes the clone, and the package with it. See https://github.com/npm/cli/issues/6984.
 */
function undoInnerInstall() {
  const prefix = env.npm_config_global_prefix;
  if (!prefix) return;
  const isWindows = process.platform === "win32";
  const installed = join(prefix, isWindows ? "" : "lib", "node_modules", name);
  // An earlier install has been moved aside by now, so whatever is there is the inner one's.
  if (!existsSync(join(installed, "package.json"))) return;

  // npm links the command again after a build that succeeds.
  const commands = isWindows ? ["axle", "axle.cmd", "axle.ps1"] : [join("bin", "axle")];
  for (const command of commands) rmSync(join(prefix, command), { force: true });

  // With --install-links it is a copy, which npm unpacks over.
  if (!lstatSync(installed).isSymbolicLink()) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

if ((isNpmClone || isGlobal) && !isInnerInstall && !env.AXLE_INSTALLING_DEPENDENCIES) {
  if (isNpmClone && isGlobal && env.npm_command === "install") undoInnerInstall();
  const { status } = spawnSync(process.execPath, [join(root, "scripts", "run.mjs"), "build"], {
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}
