import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { projectRoot } from "../paths.ts";
import { capture } from "./capture.ts";

function lockEntry(name: string): { version: string; integrity: string } {
  const { packages } = JSON.parse(readFileSync(join(projectRoot, "package-lock.json"), "utf8"));
  const entry = packages[`node_modules/${name}`];
  if (entry?.integrity) return entry;
  throw new Error(`package-lock.json has no ${name}. Restore it from git, or run "npm install" to add it.`);
}

/** Unpacks an npm tarball as `folder`, whole or not at all, if it has the hash that the lockfile gives. */
export async function unpackChecked(tarball: string, integrity: string, folder: string): Promise<void> {
  const bytes = readFileSync(tarball);
  if (`sha512-${createHash("sha512").update(bytes).digest("base64")}` !== integrity) {
    throw new Error(
      `${tarball} does not match its hash in package-lock.json. Check which registry npm uses.`,
    );
  }
  const unpacked = `${tarball}.unpacked`;
  await new Bun.Archive(bytes).extract(unpacked);
  mkdirSync(dirname(folder), { recursive: true });
  if (!existsSync(folder)) renameSync(join(unpacked, "package"), folder);
}

/**
 * Resolves with the folder of a package at the lockfile's version, which npm fetches into `cache` the first time.
 * `npm install` leaves out the packages of other systems.
 */
export async function lockedPackage(name: string, cache: string): Promise<string> {
  const { version, integrity } = lockEntry(name);
  const folder = join(cache, "packages", version, "node_modules", name);
  if (existsSync(folder)) return folder;

  const npm = Bun.which("npm");
  if (!npm) throw new Error(`npm was not found, and the build needs it to fetch ${name}. Install Node.js.`);
  console.error(`Fetching ${name} ${version}…`);
  mkdirSync(cache, { recursive: true });
  const scratch = mkdtempSync(join(cache, "download-"));
  try {
    const { ok, output } = await capture([npm, "pack", `${name}@${version}`, "--loglevel=error"], {
      cwd: scratch,
    });
    const [tarball] = readdirSync(scratch);
    if (!ok || !tarball) throw new Error(`npm could not fetch ${name} ${version}:\n${output}`);
    await unpackChecked(join(scratch, tarball), integrity, folder);
    return folder;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
