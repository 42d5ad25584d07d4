import type { LoadedConfig } from "../config/load-config.ts";
import type { Screen, Workspace } from "../workspace/workspace.ts";
import { IgnoreFiles } from "./ignore-files.ts";
import { PathPolicy } from "./path-policy.ts";
import { realPath } from "./real-path.ts";
import { parseRules } from "./rule.ts";

export interface Privacy extends Screen {
  /** Takes in changes to ignore files. */
  refresh(): void;
  /** Whether the agent would have to ask before reading it, apart from where it lies. Outside a turn, nobody can be asked. */
  withholds(path: string): boolean;
  /** Whether it may also be read as context for another file. */
  admits(path: string): boolean;
}

export function privacyOf(
  home: string,
  workspace: Workspace,
  { config, path: configFile }: LoadedConfig,
): Privacy {
  const { ask, deny } = config.permissions;
  const ignoreFiles = new IgnoreFiles();
  const rules = { allow: [], ask: parseRules(ask), deny: parseRules(deny) };
  const policy = new PathPolicy({ workspace, home, configFile, ignoreFiles, rules, saved: () => [] });

  const withholds = (path: string): boolean =>
    [...new Set([path, realPath(path)])].some((form) => policy.withholds(form));
  return {
    refresh: () => ignoreFiles.refresh(),
    hides: (path, isFolder) => policy.hides(path, isFolder),
    withholds,
    admits: (path) => policy.isInside(realPath(path)) && !withholds(path),
  };
}
