// The entry of every npm script. It needs only Node: it installs what is missing, then runs scripts/NAME.ts on bun.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const modules = join(root, "node_modules");

/** @param {string} path */
function lockedPackages(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

function isInstalled() {
  const installed = lockedPackages(join(modules, ".package-lock.json"));
  return Object.entries(lockedPackages(join(root, "package-lock.json"))).every(
    ([name, { version, optional }]) => name === "" || optional || installed[name]?.version === version,
  );
}

/** bun's install script moves the runtime into its own package. With scripts off, it stays in the platform's. */
function findBun() {
  const platforms = existsSync(join(modules, "@oven")) ? readdirSync(join(modules, "@oven")) : [];
  const candidates = [
    join(modules, "bun", "bin", "bun.exe"),
    ...platforms.map((name) =>
      join(modules, "@oven", name, "bin", process.platform === "win32" ? "bun.exe" : "bun"),
    ),
  ];
  return candidates.find((path) => spawnSync(path, ["--version"]).status === 0);
}

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!isInstalled() && lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) {
  // "npm ci" would empty the folder behind the link, which other checkouts use.
  console.error("node_modules is a link, and differs from package-lock.json. It is used as it is.");
} else if (!isInstalled()) {
  console.error("Installing dependencies…");
  // Under an install from git, the environment holds that install's settings, which this one must not follow.
  const settings = /^npm_config_(global|location|install.links|allow.scripts|strict.allow.scripts|force)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !settings.test(name)));
  const { status } = spawnSync("npm ci --include=dev --include=optional --loglevel=error", {
    cwd: root,
    // It runs prepare.mjs, which must not start this again.
    env: { ...env, AXLE_INSTALLING_DEPENDENCIES: "1" },
    stdio: ["ignore", 2, 2],
    shell: true,
  });
  if (status !== 0) fail('"npm ci" failed. Its output above says why.');
}

const bun = findBun() ?? fail(`bun has no build that runs on ${process.platform} ${process.arch}.`);
const [script, ...args] = process.argv.slice(2);
const child = spawn(bun, [join(root, "scripts", `${script}.ts`), ...args], {
  cwd: root,
  stdio: "inherit",
  env: { ...process.env, PATH: `${join(modules, ".bin")}${delimiter}${process.env.PATH}` },
});

// The terminal sends Ctrl+C to the child too. This process only has to outlive it.
process.on("SIGINT", () => {});
process.on("SIGTERM", () => child.kill("SIGTERM"));
child.on("exit", (code) => process.exit(code ?? 1));
