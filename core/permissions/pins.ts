import { createReadStream } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { readDotenv, workspaceDotenvs } from "../config/dotenv.ts";
import { messageOf, UserError } from "../errors.ts";
import { sha256 } from "../store/sha256.ts";
import { isFolder } from "../workspace/workspace.ts";
import { realPath } from "./real-path.ts";
import { wantsOf } from "./wants.ts";

const PACKAGES = "Code that a plugin can import, and so run with all your rights.";
const MAX_ENTRIES = 50_000;
const MAX_BYTES = 1024 ** 3;
/** Tools write here as they run, and no import leads here by itself. */
const CHURN = /(^|\/)\.(git|cache)$/;

/**
 * Something that trust covers though nobody can be shown it: secrets, or installed packages. A change to it holds
 * back only what depends on it. If it ended the trust, an edit of `.env` would switch the workspace's guards off.
 */
export interface Pin {
  path: string;
  purpose: string;
  /** What the user is shown in its place. */
  text: string;
  hashes: Record<string, string>;
}

export async function pinsOf(home: string, root: string): Promise<Pin[]> {
  const pins = await Promise.all([
    ...workspaceDotenvs.map((path) => dotenvPin(root, path)),
    ...packagePaths(home, root).map((path) =>
      // The user must still be able to answer for the rest. A plugin that needs this one fails with the same cause.
      packagePin(root, path).catch(
        (error): Pin => ({ path, purpose: PACKAGES, text: messageOf(error), hashes: { [path]: "" } }),
      ),
    ),
  ]);
  return pins.filter(({ hashes }) => Object.keys(hashes).length > 0);
}

/** Each variable is pinned by itself, so that the project's other settings can change freely. */
export function variableHashes(root: string, path: string, name: string, value: string): Pin["hashes"] {
  return { [`${path}#${name}`]: sha256(JSON.stringify([root, name, value])) };
}

async function dotenvPin(root: string, path: string): Promise<Pin> {
  // One that cannot be read supplies nothing.
  const values = Object.entries<string>(await readDotenv(join(root, path)).catch(() => ({})));
  const real = realPath(root);
  return {
    path,
    purpose: "Can supply the secrets and addresses that your config names.",
    text: values
      .map(([name, value]) => `${name}=${/^(http|ws)s?:/i.test(value) ? originOf(value) : ""}…`)
      .join("\n"),
    hashes: Object.fromEntries(values.flatMap((pair) => Object.entries(variableHashes(real, path, ...pair)))),
  };
}

/** Where requests would go, without any login, path or query. */
function originOf(address: string): string {
  return URL.parse(address)?.origin ?? "";
}

/** The code that the workspace's plugins and `config.ts` can import, and that the review leaves out. */
export function packagePaths(home: string, root: string): string[] {
  const unreviewed: string[] = [];
  const code = wantsOf(home, root, (path) => unreviewed.push(path)).filter(({ path }) =>
    /^\.\w+\/(plugins\/|config\.ts$)/.test(path),
  );
  const folders = new Set(code.map(({ path }) => path.slice(0, path.indexOf("/") + 1)));
  return [...folders]
    .flatMap((folder) => [`${folder}node_modules`, ...unreviewed.filter((path) => path.startsWith(folder))])
    .filter((path) => !CHURN.test(path) && (/\.[cm]?[jt]sx?$/i.test(path) || isFolder(join(root, path))));
}

/** By content, so that installing the same packages again changes nothing. */
export async function packagePin(root: string, top: string): Promise<Pin> {
  const all = new Bun.CryptoHasher("sha256");
  const seen = new Map<string, string>();
  let [entries, files, bytes] = [0, 0, 0];

  async function take(path: string): Promise<void> {
    const file = join(root, path);
    const stats = await stat(file).catch(() => undefined);
    if (!stats || CHURN.test(path)) return;
    bytes += stats.size;
    if (++entries > MAX_ENTRIES || bytes > MAX_BYTES)
      throw new Error(`it is over ${MAX_ENTRIES} files or 1 GB`);

    if (stats.isFile()) {
      files++;
      all.update(`${path}\0${stats.size}\0`);
      // The files of /proc have no size, and to read one may never end.
      if (stats.size === 0) return;
      if (stats.size < 1024 ** 2) all.update(await Bun.file(file).bytes());
      else for await (const chunk of createReadStream(file)) all.update(chunk);
    } else if (stats.isDirectory()) {
      // Package managers link folders to each other, also in circles.
      const real = await realpath(file);
      if (seen.has(real)) return void all.update(`${path}\0=${seen.get(real)}\0`);
      seen.set(real, path);
      for (const name of (await readdir(file)).sort()) await take(`${path}/${name}`);
    }
  }

  await take(top).catch((error) => {
    throw new UserError("config", `Cannot check ${join(root, top)}: ${messageOf(error)}.`);
  });
  return {
    path: top,
    purpose: PACKAGES,
    text: `${files} ${files === 1 ? "file" : "files"}, not shown.`,
    hashes: { [top]: all.digest("hex") },
  };
}
