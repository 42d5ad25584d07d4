import { readdirSync } from "node:fs";
import { join } from "node:path";
import { quickStat } from "../workspace/quick-stat.ts";
import type { Place } from "./places.ts";

/** In one place. A link can make a folder of rules stand for a whole disk. */
export const MAX_ENTRIES = 500;
const MAX_DEPTH = 4;

const RULE_FILE = /\.(md|mdc|markdown|txt)$/i;
/** What `.clinerules` holds besides rules. */
const OTHER_KINDS = /^(workflows|hooks|skills)$/i;

/** The files of a place, by name. `whole` is false if there were too many to look at. */
export function listFiles({ path, kind }: Place): { files: string[]; whole: boolean } {
  const files: string[] = [];
  let entries = 0;

  function visit(folder: string, depth: number): void {
    for (const name of namesIn(folder)) {
      if (++entries > MAX_ENTRIES) return;
      const entry = join(folder, name);
      if (kind === "skill") {
        const file = namesIn(entry).find((inner) => inner.toLowerCase() === "skill.md");
        if (file) files.push(join(entry, file));
      } else if (quickStat(entry)?.isDirectory()) {
        if (depth < MAX_DEPTH && !(depth === 0 && OTHER_KINDS.test(name))) visit(entry, depth + 1);
      } else if (RULE_FILE.test(name)) {
        files.push(entry);
      }
    }
  }

  if (quickStat(path)?.isDirectory()) visit(path, 0);
  else if (kind === "rule") files.push(path);
  return { files, whole: entries <= MAX_ENTRIES };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith("."))
      .sort();
  } catch {
    return [];
  }
}
