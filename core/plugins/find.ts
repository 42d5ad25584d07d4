import { existsSync, readdirSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { z } from "zod";
import type { PluginInfo } from "../../protocol/methods/plugins.ts";
import { readSettingsFile } from "../config/read-settings-file.ts";
import { describeIssues } from "../describe-issues.ts";
import { messageOf } from "../errors.ts";
import { isFolder } from "../workspace/workspace.ts";
import { installFolder, inWorkspace, workspaceFolders } from "./places.ts";

export const SCRIPT = /(?<!\.d|\.test)\.[cm]?[jt]s$/i;

export interface Found {
  name: string;
  kind: "plugin" | "config";
  origin: PluginInfo["origin"];
  /** Its file or folder. */
  path: string;
}

const Listing = z.object({
  plugins: z.array(z.union([z.string(), z.object({ paths: z.array(z.string()).default([]) })])).default([]),
});
const Manifest = z.looseObject({
  name: z.string().optional(),
  main: z.string().optional(),
  axle: Listing.optional(),
  cline: Listing.optional(),
});

export function pluginAt(path: string, origin: Found["origin"]): Found {
  return { name: basename(path).replace(SCRIPT, ""), kind: "plugin", origin, path };
}

/** The user's, then the workspace's, trusted or not. */
export function findPlugins(home: string, root: string): Found[] {
  return [
    ...pluginsIn(installFolder(home), "user"),
    ...workspaceFolders(home, root).flatMap((folder) => pluginsIn(folder, "workspace")),
  ];
}

export function pluginsIn(folder: string, origin: Found["origin"]): Found[] {
  if (!isFolder(folder)) return [];
  return readdirSync(folder)
    .filter(
      (name) => !/^[._]|^node_modules$/i.test(name) && (SCRIPT.test(name) || isFolder(join(folder, name))),
    )
    .sort()
    .map((name) => pluginAt(join(folder, name), origin));
}

export function findConfigs(home: string, continueHome: string | undefined, root: string): Found[] {
  const users = [home, continueHome].flatMap((folder) => (folder ? join(folder, "config.ts") : []));
  const workspaces = inWorkspace(home, root, [".axle/config.ts", ".continue/config.ts"]);
  return [...new Set([...users, ...workspaces])]
    .filter((path) => existsSync(path))
    .map((path) => ({
      name: "config.ts",
      kind: "config",
      origin: users.includes(path) ? "user" : "workspace",
      path,
    }));
}

export function readManifest(folder: string): z.infer<typeof Manifest> {
  const path = join(folder, "package.json");
  if (!existsSync(path)) return {};
  try {
    return Manifest.parse(JSON.parse(readSettingsFile(path) ?? "{}"));
  } catch (error) {
    const cause = error instanceof z.ZodError ? describeIssues(error) : messageOf(error);
    throw new Error(`its package.json is wrong: ${cause}`);
  }
}

/** The files to import, in order. */
export function entriesOf(path: string): string[] {
  if (!existsSync(path)) throw new Error(`${path} does not exist`);
  if (!isFolder(path)) return [path];

  const { axle, cline, main } = readManifest(path);
  const listed = ((axle ?? cline)?.plugins ?? []).flatMap((entry) =>
    typeof entry === "string" ? entry : entry.paths,
  );
  const usual = [main, "index.ts", "index.js", "index.mjs"].find(
    (name) => name && existsSync(join(path, name)),
  );
  const names = listed.length > 0 ? listed : usual ? [usual] : [];
  if (names.length === 0) throw new Error('it has no index.ts, and no "cline.plugins" in a package.json');

  return names.map((name) => {
    const entry = resolve(path, name);
    if (entry.startsWith(path + sep) && existsSync(entry)) return entry;
    throw new Error(`its package.json lists ${name}, which is not in its folder`);
  });
}
