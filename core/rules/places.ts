import { homedir } from "node:os";
import { join } from "node:path";
import { quickStat } from "../workspace/quick-stat.ts";
import type { Rule } from "./rule.ts";

export interface Homes {
  home: string;
  continueHome?: string;
}

/** A file or folder that holds rules of one kind. */
export interface Place extends Pick<Rule, "kind" | "scope"> {
  path: string;
}

/** A folder, and what it may hold. Most are absent, and then cost one look each. */
type Layout = [folder: string, holds: Record<string, Rule["kind"]>][];

const AXLE = { rules: "rule", workflows: "workflow", skills: "skill" } as const;
const CLINE = { Rules: "rule", Workflows: "workflow" } as const;
const CONTINUE = { rules: "rule", prompts: "workflow", skills: "skill" } as const;

function globalLayout({ home, continueHome }: Homes): Layout {
  const user = homedir();
  return [
    [join(user, ".agents"), { "AGENTS.md": "rule", skills: "skill" }],
    [join(user, "Documents", "Cline"), CLINE],
    [join(user, "Cline"), CLINE],
    [join(user, ".cline"), { skills: "skill" }],
    ...(continueHome ? ([[continueHome, CONTINUE]] satisfies Layout) : []),
    [home, { "AGENTS.md": "rule", ...AXLE }],
  ];
}

function workspaceLayout(root: string): Layout {
  return [
    [agentsFile(root), { "": "rule" }],
    [join(root, ".agents"), { skills: "skill" }],
    [join(root, ".claude"), { skills: "skill" }],
    [join(root, ".clinerules"), { "": "rule", workflows: "workflow", skills: "skill" }],
    [join(root, ".cline"), { skills: "skill" }],
    [join(root, ".continue"), CONTINUE],
    [join(root, ".axle"), AXLE],
  ];
}

/** One that was written on macOS or Windows works there in any case. In a subfolder, `agents.md` is often a manual. */
function agentsFile(root: string): string {
  const paths = ["AGENTS.md", "agents.md", "Agents.md", "AGENTS.MD"].map((name) => join(root, name));
  return paths.find((path) => quickStat(path)) ?? join(root, "AGENTS.md");
}

export function globalPlaces(homes: Homes): Place[] {
  return existing(globalLayout(homes), "global");
}

/** From the most general to the most particular. */
export function placesOf(homes: Homes, roots: readonly string[]): Place[] {
  return [...globalPlaces(homes), ...existing(roots.flatMap(workspaceLayout), "workspace")];
}

function existing(layout: Layout, scope: Rule["scope"]): Place[] {
  return layout
    .filter(([folder]) => quickStat(folder))
    .flatMap(([folder, holds]) =>
      Object.entries(holds).map(([name, kind]) => ({ path: join(folder, name), kind, scope })),
    )
    .filter(({ path }) => quickStat(path));
}
