import { realpath } from "node:fs/promises";
import { basename, posix } from "node:path";
import { UserError } from "../errors.ts";
import { IgnoreFiles } from "../permissions/ignore-files.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { loadText } from "../workspace/text-file.ts";
import { displayPath, isWithin, resolvePath, type Workspace } from "../workspace/workspace.ts";
import type { ContextProvider } from "./provider.ts";
import { rankPaths } from "./rank-paths.ts";
import { workspaceFiles } from "./workspace-files.ts";

/** Long enough for the keys of one search to share a listing. */
const LISTING_AGE_MS = 5000;

const FAULTS = {
  missing: "it does not exist",
  folder: "it is a folder",
  special: "it is not a regular file",
  binary: "it is not text",
  huge: "it is over 16 MB",
};

/** A cloned repository can hold a link with a harmless name that points at a key. */
async function reasonToRefuse(path: string, { roots }: Workspace): Promise<string | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (real === undefined) return FAULTS.missing;
  if (isSecretFile(path) || isSecretFile(real)) return "files of its kind hold secrets";
  const ignoreFiles = new IgnoreFiles();
  if ([path, real].some((each) => ignoreFiles.hides(each, false))) return "an ignore file hides it from Axle";

  const realRoots = await Promise.all(roots.map((root) => realpath(root)));
  return realRoots.some((root) => isWithin(root, real)) ? undefined : "it is outside the workspace";
}

export const file: ContextProvider = {
  name: "file",
  title: "File",
  description: "A file of the workspace",
  kind: "submenu",
  inline: true,

  async search(query, limit, { workspace, cached, signal }) {
    const paths = await cached("files", LISTING_AGE_MS, (signal) => workspaceFiles(workspace, signal));
    return (await rankPaths(paths, query, limit, signal)).map((path) => ({
      id: path,
      title: posix.basename(path),
      description: path.includes("/") ? posix.dirname(path) : undefined,
    }));
  },

  async resolve(id, { workspace, askHost, signal }) {
    const path = resolvePath(workspace, id);
    const shown = displayPath(workspace, path);
    const refusal = (cause: string) => new UserError("usage", `${shown} was not attached: ${cause}.`);

    const cause = await reasonToRefuse(path, workspace);
    if (cause) throw refusal(cause);
    const loaded = await loadText(path, signal);
    if (loaded.type !== "text") throw refusal(FAULTS[loaded.type]);

    const unsaved = await askHost("host/readUnsaved", { path });
    return [{ name: basename(path), description: shown, content: unsaved?.text ?? loaded.text, path }];
  },
};
