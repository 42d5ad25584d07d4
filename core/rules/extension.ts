import { dirname, join, sep } from "node:path";
import type { Extension, Turn } from "../agent/extension.ts";
import { quickStat } from "../workspace/quick-stat.ts";
import { isWithin, resolvePath, type Workspace } from "../workspace/workspace.ts";
import type { Briefing } from "./briefing.ts";
import { type Homes, placesOf } from "./places.ts";

/** Words of a message that may be paths, as in "fix src/app.ts". */
const PATH_LIKE = /^[\p{L}\p{N}_@.\\/-]+[./\\][\p{L}\p{N}_-]+$/u;
const MAX_NAMED = 50;

/** It joins every turn, since any folder may hold an `AGENTS.md`. The rest loads when the first rule is found. */
export function rulesExtension(turn: Turn, homes: Homes): Extension {
  const { workspace } = turn.task;
  const { rules, language } = turn.config.config;
  const joined = new Set<string>();
  const nested = new Set<string>();
  let briefing: Briefing | undefined;

  function add(path: string): void {
    const file = resolvePath(workspace, path);
    joined.add(file);
    for (const found of agentsFilesAbove(file, workspace)) nested.add(found);
  }

  async function open(): Promise<Briefing | undefined> {
    const known = rules.length + nested.size + turn.history.standing.size > 0 || language;
    if (!briefing && (known || placesOf(homes, workspace.roots).length > 0)) {
      briefing = new (await import("./briefing.ts")).Briefing(turn, homes);
    }
    return briefing;
  }

  return {
    instructions: async () => (await open())?.introduce(),

    beforeMessage({ text, context = [] }) {
      for (const { path } of context) if (path) add(path);
      for (const word of pathsIn(text)) if (quickStat(resolvePath(workspace, word))?.isFile()) add(word);
    },

    afterTool({ name, access }, { status }) {
      if (access.kind === "edit" || (access.kind === "read" && name === "read_file" && status === "done"))
        add(access.path);
      return undefined;
    },

    async news() {
      await (await open())?.update([...joined], nested);
      joined.clear();
      return [];
    },

    forSubagent: (own) => rulesExtension(own, homes),
  };
}

function pathsIn(text: string): string[] {
  return text
    .slice(0, 20_000)
    .split(/[\s"'`()<>,:;!?]+/)
    .filter((word) => word.length < 260)
    .map((word) => word.replace(/^@|\.$/g, ""))
    .filter((word) => PATH_LIKE.test(word) && !/^[\\/]{2}/.test(word))
    .slice(0, MAX_NAMED);
}

function agentsFilesAbove(file: string, { roots, screen }: Workspace): string[] {
  const root = roots.find((each) => isWithin(each, file));
  if (!root) return [];

  const found: string[] = [];
  for (let folder = dirname(file); folder.length > root.length; folder = dirname(folder)) {
    const path = join(folder, "AGENTS.md");
    // What a dependency tells the agents of its own authors is not the user's word.
    const isForeign = path.includes(`${sep}node_modules${sep}`, root.length);
    if (!isForeign && quickStat(path) && !screen?.withholds(path)) found.push(path);
  }
  return found;
}
