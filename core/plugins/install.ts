import { existsSync } from "node:fs";
import { copyFile, cp, mkdir, mkdtemp, rename, rm, writeFile } from "node:fs/promises";
import { basename, extname, join, relative, resolve, sep } from "node:path";
import { expandTilde } from "../config/home.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { isMapping } from "../config/schema.ts";
import { messageOf, UserError } from "../errors.ts";
import { realPath } from "../permissions/real-path.ts";
import { bunInstall, download, withoutLogin } from "../shell/bun-install.ts";
import { isFolder, isWithin } from "../workspace/workspace.ts";
import { entriesOf, type Found, pluginAt, pluginsIn, readManifest, SCRIPT } from "./find.ts";
import { installFolder } from "./places.ts";

const GIT_URL = /^(git\+)?(https?|ssh|git|file):\/\/|^\w[\w.-]*@[\w.-]+:/;
const NPM_NAME = /^(?:npm:)?((?:@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*)(?:@([\w.^~<>=*+ |-]+))?$/i;
/** The process supplies these, and the real ones are large. */
const SUPPLIED = ["@axle/sdk", "@cline/sdk", "@cline/core", "@cline/shared", "@cline/agents"];

export interface Installing {
  home: string;
  /** Relative paths start here. */
  folder: string;
  config: LoadedConfig;
  signal: AbortSignal;
  /** Called before an older copy is replaced. */
  stop(path: string): Promise<void>;
}

/** Everything is made aside, so a failure leaves an older copy as it was. */
export async function installPlugin(source: string, how: Installing): Promise<Found> {
  const folder = installFolder(how.home);
  await mkdir(folder, { recursive: true });
  const aside = await mkdtemp(join(folder, ".part-"));
  try {
    const made = join(aside, "plugin");
    const plugin = pluginAt(join(folder, await obtain(source, made, how)), "user");
    for (const old of pluginsIn(folder, "user").filter(({ name }) => name === plugin.name)) {
      await how.stop(old.path);
      await rename(old.path, join(aside, `old-${basename(old.path)}`));
    }
    await rename(made, plugin.path);
    return plugin;
  } catch (error) {
    how.signal.throwIfAborted();
    const cause = messageOf(error).replace(/\.$/, "");
    throw new UserError("usage", `Cannot install ${withoutLogin(source)}: ${cause}.`);
  } finally {
    await rm(aside, { recursive: true, force: true });
  }
}

/** Makes a file or a folder at `made`, and gives the name that it will have. */
async function obtain(source: string, made: string, how: Installing): Promise<string> {
  const path = resolve(how.folder, expandTilde(source));
  // The copy lacks `.git`, and would take the original's place.
  if (isFolder(path) && isWithin(realPath(installFolder(how.home)), realPath(path)))
    throw new Error("it is installed already, since it lies in Axle's folder of plugins");
  if (isFolder(path)) {
    entriesOf(path);
    const filter = (file: string) =>
      !relative(path, file)
        .split(sep)
        .some((name) => /^(node_modules|\.git)$/.test(name));
    await cp(path, made, { recursive: true, dereference: true, filter });
    return prepare(made, basename(path), how);
  }
  if (existsSync(path)) {
    if (!SCRIPT.test(path)) throw new Error("a plugin's file ends with .ts or .js");
    await copyFile(path, made);
    return safeName(basename(path, extname(path))) + extname(path).toLowerCase();
  }
  if (GIT_URL.test(source)) return clone(source, made, how);

  const [, name, range = "latest"] = NPM_NAME.exec(source) ?? [];
  // A mistyped file name must not fetch a stranger's package.
  if (!name || (SCRIPT.test(source) && !source.startsWith("npm:")))
    throw new Error("there is no such file or folder. Give a path, a git URL, or npm:NAME");
  return fromNpm(name, range, made, how);
}

async function clone(source: string, made: string, how: Installing): Promise<string> {
  const [url = "", ref] = source.replace(/^git\+/, "").split("#");
  const branch = ref ? [`--branch=${ref}`] : [];
  const argv = ["git", "clone", "--quiet", "--depth=1", ...branch, "--", url, made];
  const cause = await download(resolve(made, ".."), how.config, how.signal, () => argv);
  if (cause !== undefined) throw new Error(`git says: ${cause}`);
  await rm(join(made, ".git"), { recursive: true, force: true });
  return prepare(made, basename(url, ".git"), how);
}

async function fromNpm(name: string, range: string, made: string, how: Installing): Promise<string> {
  // A published package.json cannot be edited, so an empty package stands in for what is supplied.
  await mkdir(join(made, "supplied"), { recursive: true });
  await writeManifest(join(made, "supplied"), { name: "supplied", version: "0.0.0" });
  const overrides = Object.fromEntries(SUPPLIED.map((each) => [each, "file:./supplied"]));
  const dependencies = { [name]: range };
  await writeManifest(made, { dependencies, overrides });
  await installPackages(made, how);
  const paths = entriesOf(join(made, "node_modules", name)).map((entry) => relative(made, entry));
  await writeManifest(made, { dependencies, overrides, axle: { plugins: [{ paths }] } });
  return folderName(name);
}

async function prepare(made: string, fallback: string, how: Installing): Promise<string> {
  entriesOf(made);
  const { devDependencies: _, ...manifest } = readManifest(made);
  let needed = 0;
  for (const key of ["dependencies", "peerDependencies", "optionalDependencies"]) {
    const listed = manifest[key];
    if (!isMapping(listed)) continue;
    const kept = Object.entries(listed).filter(([name]) => !SUPPLIED.includes(name));
    manifest[key] = Object.fromEntries(kept);
    needed += kept.length;
  }
  if (needed > 0) {
    await writeManifest(made, manifest);
    await installPackages(made, how);
  }
  return folderName(manifest.name ?? fallback);
}

async function installPackages(folder: string, { config, signal }: Installing): Promise<void> {
  const cause = await bunInstall(folder, [], config, signal);
  if (cause !== undefined)
    throw new Error(`${cause}. Check the name, the network, and any registry in your .npmrc`);
}

function writeManifest(folder: string, manifest: object): Promise<void> {
  return writeFile(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

function safeName(name: string): string {
  return (
    name
      .replace(/[^\w.-]+/g, "-")
      .replace(/^[._-]+/, "")
      .slice(0, 100) || "plugin"
  );
}

function folderName(name: string): string {
  return safeName(name).replaceAll(".", "-");
}
