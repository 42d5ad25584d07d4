import { dirname } from "node:path";
import type { Config } from "../config/schema.ts";
import { switchedOff } from "../config/switches.ts";
import { realPath } from "../permissions/real-path.ts";
import { quickStat } from "../workspace/quick-stat.ts";
import { isWithin, type Workspace } from "../workspace/workspace.ts";
import { configRules } from "./config-rules.ts";
import { listFiles, MAX_ENTRIES } from "./list-files.ts";
import { type Homes, type Place, placesOf } from "./places.ts";
import { readRule } from "./read-rule.ts";
import type { Rule } from "./rule.ts";

/** Finds a workspace's rules, workflows and skills. It reads a file again only when that has changed. */
export class Library {
  private readonly known = new Map<string, { stamp: string; real: string; rule: Rule }>();

  constructor(
    private readonly homes: Homes,
    private readonly workspace: Workspace,
  ) {}

  /** `nested` are the `AGENTS.md` files of subfolders. Nothing searches for those: a task comes across them. */
  all(config: Pick<Config, "rules" | "language">, nested: Iterable<string> = []): Rule[] {
    const seen = new Set<string>();
    const read = (place: Place): Rule[] => {
      const found = this.read(place);
      // People link one file into each tool's folder.
      if (!found || seen.has(found.real)) return [];
      if (!found.rule.problem) seen.add(found.real);
      return [found.rule];
    };

    const placed = placesOf(this.homes, this.workspace.roots).flatMap((place) => {
      const { files, whole } = listFiles(place);
      return [...files.flatMap((path) => read({ ...place, path })), ...(whole ? [] : [overfull(place)])];
    });
    const inFolders = [...nested]
      .filter((path) => this.isInSubfolder(path) && !placed.some(({ id }) => id === path))
      .sort((a, b) => a.length - b.length)
      .flatMap((path) => read({ path, kind: "rule", scope: "workspace" }).map(forItsFolder));

    const off = switchedOff(this.homes.home);
    return [...configRules(config), ...placed, ...inFolders].map((rule) =>
      off.has(rule.id) ? { ...rule, enabled: false } : rule,
    );
  }

  private isInSubfolder(path: string): boolean {
    return this.workspace.roots.some((root) => isWithin(root, dirname(dirname(path))));
  }

  private read(place: Place): { real: string; rule: Rule } | undefined {
    const stats = quickStat(place.path);
    if (!stats) return undefined;

    const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    let entry = this.known.get(place.path);
    if (entry?.stamp !== stamp) {
      entry = { stamp, real: realPath(place.path), rule: readRule(place, this.workspace) };
      this.known.set(place.path, entry);
    }
    return entry;
  }
}

function forItsFolder(rule: Rule): Rule {
  return { ...rule, condition: { type: "files", folder: dirname(rule.id), globs: [], regex: [] } };
}

function overfull({ path, kind, scope }: Place): Rule {
  const problem = `it has more than ${MAX_ENTRIES} entries, and only the first were read`;
  const condition = { type: "command" } as const;
  return { id: path, path, kind, scope, name: path, text: "", condition, enabled: true, problem };
}
