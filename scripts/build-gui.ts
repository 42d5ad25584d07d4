import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { projectRoot } from "./paths.ts";
import { runScript } from "./run-tool.ts";

export const guiFolder = join(projectRoot, "dist", "gui");
/** The same files, each compressed, in the one archive that the executable embeds. */
const archivePath = join(projectRoot, "dist", "gui.tar");
const stampPath = join(projectRoot, "dist", "gui.stamp");

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
}

function hashOfSources(): string {
  const sources = ["gui", "protocol"]
    .flatMap((folder) => filesBelow(join(projectRoot, folder)).map((name) => join(folder, name)))
    .filter((path) => !/\.test\.tsx?$|[\\/](test|generated)[\\/]/.test(path));

  const hash = new Bun.CryptoHasher("sha256");
  for (const path of [...sources, "package-lock.json", join("scripts", "build-gui.ts")]) {
    hash.update(path).update(readFileSync(join(projectRoot, path)));
  }
  return hash.digest("hex");
}

/** Builds the GUI unless it is fresh, and resolves with its folder. */
export async function buildGui(): Promise<string> {
  const stamp = hashOfSources();
  const isBuilt = [stampPath, archivePath, guiFolder].every((path) => existsSync(path));
  if (isBuilt && readFileSync(stampPath, "utf8") === stamp) return guiFolder;
  rmSync(stampPath, { force: true });

  // In a process of its own, because Vite sets NODE_ENV, and obeys the one that a test runner has set.
  const vite = join(projectRoot, "node_modules", "vite", "bin", "vite.js");
  const child = Bun.spawn(
    [process.execPath, vite, "build", "gui", "--outDir", guiFolder, "--emptyOutDir", "--logLevel", "warn"],
    { cwd: projectRoot, env: { ...process.env, NODE_ENV: "production" }, stdio: ["ignore", 2, 2] },
  );
  if ((await child.exited) !== 0) throw new Error("The GUI did not build. Vite's output above says why.");

  const entries = filesBelow(guiFolder).map((name) => [
    name.split(sep).join("/"),
    Bun.gzipSync(readFileSync(join(guiFolder, name))),
  ]);
  writeFileSync(archivePath, await new Bun.Archive(Object.fromEntries(entries)).bytes());
  writeFileSync(stampPath, stamp);
  return guiFolder;
}

if (import.meta.main) await runScript(async () => console.error(`Built ${await buildGui()}`));
