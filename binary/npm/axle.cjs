#!/usr/bin/env node
// What npm installs as `axle`. It finds the executable and gives way to it. CommonJS, because Node starts that sooner.
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..", "..");
/** @type {{ name: string, version: string, optionalDependencies?: Record<string, string> }} */
const manifest = require(path.join(root, "package.json"));

const isWindows = process.platform === "win32";
const fileName = isWindows ? "axle.exe" : "axle";
const system = `${process.platform}-${process.arch}`;

/** @type {Record<string, string>} */
const GLIBC_LOADERS = {
  "linux-x64": "/lib64/ld-linux-x86-64.so.2",
  "linux-arm64": "/lib/ld-linux-aarch64.so.1",
};
/** @type {NodeJS.Signals[]} */
const SIGNALS = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGUSR2"];

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(`axle: ${message}`);
  process.exit(1);
}

/** Why the file cannot be run, if it cannot. @param {string} file */
function faultOf(file) {
  try {
    if (!fs.statSync(file).isFile()) return "is not a file";
    fs.accessSync(file, fs.constants.X_OK);
    return undefined;
  } catch {
    return fs.existsSync(file) ? "is not executable" : "does not exist";
  }
}

/** @param {string} given */
function chosenExecutable(given) {
  const file = path.resolve(given);
  const isLauncher = () => fs.realpathSync(file) === __filename || (isWindows && /\.(cmd|ps1)$/i.test(file));
  const fault = faultOf(file) ?? (isLauncher() && "is npm's launcher");
  if (fault) fail(`AXLE_BIN_PATH names ${file}, which ${fault}. Set it to Axle's executable, or unset it.`);
  return file;
}

/** An install from git has no platform packages: it has built the executable itself. */
function builtExecutable() {
  const file = path.join(root, "dist", fileName);
  if (!faultOf(file)) return file;
  if (fs.existsSync(path.join(root, "scripts"))) fail(`Axle is not built. Run "npm run build" in ${root}.`);
  return fail(
    "The executable was not built, because npm's install scripts were off. " +
      `Run "npm uninstall -g ${manifest.name}", then install it again with --ignore-scripts=false.`,
  );
}

/** @param {string[]} packages */
function packagedExecutable(packages) {
  const { name, version } = manifest;
  const wanted = `${name}-${system}`;
  if (!packages.includes(wanted)) {
    const systems = packages.map((each) => each.slice(name.length + 1)).join(", ");
    fail(`There is no build for ${system}. Run Axle on one of these: ${systems}.`);
  }

  const loader = GLIBC_LOADERS[system];
  const folder = packageFolder(wanted);
  if (loader && (!fs.existsSync(loader) || (!folder && !runsOnGlibc()))) {
    fail(
      "Axle needs glibc, and this Linux has another C library, such as Alpine's musl. " +
        "Run it on a system or in a container with glibc, such as Debian.",
    );
  }

  const advice =
    `Install ${name} again with --include=optional, or install the tarball ${wanted}-${version}.tgz ` +
    "beside it, or set AXLE_BIN_PATH to Axle's executable.";
  if (!folder) fail(`The package ${wanted}, which holds the executable, is not installed. ${advice}`);

  const found = require(path.join(folder, "package.json")).version;
  if (found !== version) fail(`${name} is at version ${version}, but ${wanted} is at ${found}. ${advice}`);

  const file = path.join(folder, "bin", fileName);
  const fault = faultOf(file);
  return fault ? fail(`${file} ${fault}. ${advice}`) : file;
}

/** @param {string} name */
function packageFolder(name) {
  try {
    return path.dirname(require.resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

/** Slow, so it is asked only on the way to an error. */
function runsOnGlibc() {
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  return Boolean(report.header.glibcVersionRuntime);
}

/** Runs the executable as a child, and ends as it does. @param {string} file @param {string[]} args */
function supervise(file, args) {
  const { spawn } = require("node:child_process");
  // Before the child exists, so that no signal can end this process alone.
  for (const signal of SIGNALS) {
    // Windows gives Ctrl+C to every process of the console, and `kill` there would end the child at once.
    process.on(signal, () => isWindows || child.kill(signal));
  }

  /** @param {unknown} error */
  const failToStart = (error) =>
    fail(
      `Cannot start ${file}: ${/** @type {Error} */ (error).message}. It must be Axle's build for ${system}.`,
    );
  let child = /** @type {import("node:child_process").ChildProcess} */ ({});
  try {
    child = spawn(file, args, { stdio: "inherit" }).on("error", failToStart);
  } catch (error) {
    failToStart(error);
  }

  // SIGKILL cannot be passed on, but it closes this pipe, and then the shell stops the child. Windows does so itself.
  const watcher =
    isWindows || !child.pid
      ? undefined
      : spawn("/bin/sh", ["-c", `read ended || kill ${child.pid}`], {
          stdio: ["pipe", "ignore", "ignore"],
          detached: true,
        }).on("error", () => {});
  watcher?.stdin?.on("error", () => {});

  child.on("exit", (code, signal) => {
    watcher?.stdin?.write("\n");
    if (!signal) process.exit(code ?? 1);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
    // Node ignores a few signals, such as SIGPIPE.
    process.exit(128 + require("node:os").constants.signals[signal]);
  });
}

const args = process.argv.slice(2);
const chosen = process.env.AXLE_BIN_PATH;
if (chosen) {
  const file = chosenExecutable(chosen);
  // A script there may call `axle` in turn, which must not come back to it for ever.
  delete process.env.AXLE_BIN_PATH;
  supervise(file, args);
} else {
  const packages = Object.keys(manifest.optionalDependencies ?? {});
  const file = packages.length > 0 ? packagedExecutable(packages) : builtExecutable();
  // From Node 22.15, this process can become the executable. A failure there aborts it, so a user's file is never tried.
  if (process.execve && !isWindows) process.execve(file, [file, ...args], process.env);
  supervise(file, args);
}
