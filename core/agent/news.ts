import type { Mode } from "../../protocol/items.ts";
import type { Permissions } from "../permissions/permissions.ts";
import type { Commands } from "../shell/commands.ts";
import type { Editor } from "../workspace/editor.ts";
import { gitBranch } from "../workspace/git-branch.ts";
import type { TaskFiles } from "../workspace/task-files.ts";
import { displayPath, type Workspace } from "../workspace/workspace.ts";

/** The last that the model heard on each subject, so that only changes are sent. */
export type Told = Partial<Record<"mode" | "branch" | "openFiles" | "commands" | "instructions", string>>;

export interface NewsSources {
  workspace: Workspace;
  editor: Editor;
  files: TaskFiles;
  commands: Pick<Commands, "running" | "takeEnded">;
  permissions: Permissions;
}

const MAX_LISTED = 20;

const MODE_NEWS: Record<Mode, string> = {
  plan:
    "Plan mode is on. Edits, and commands that change anything, are refused. Explore, ask what you need to, " +
    "and reply with a concrete plan. The user will switch to act mode to have it carried out.",
  act: "Act mode is on. You may edit files and run commands.",
};

/** What a model that has been told nothing assumes. */
const ASSUMED = {
  mode: MODE_NEWS.act,
  branch: "No git branch is checked out.",
  openFiles: "No file is open in the editor.",
  commands: "No command is running.",
  instructions: "The user has no instructions for this model and mode.",
} satisfies Required<Told>;

export function branchNews(branch: string | undefined): string {
  return branch ? `Git branch: ${branch}` : ASSUMED.branch;
}

/** They go with a model and a mode, both of which can change in the middle of a task. */
export function instructionsNews(text: string | undefined): string | undefined {
  return text && `The user's instructions for this model and mode, in place of any earlier ones:\n${text}`;
}

/** What changed since the model was last told. Usually nothing. */
export async function gatherNews(
  { workspace, editor, files, commands, permissions }: NewsSources,
  { mode, instructions }: { mode: Mode; instructions: string | undefined },
  before: Told,
  signal: AbortSignal,
): Promise<{ lines: string[]; told: Told }> {
  const mayRead = async (path: string): Promise<boolean> =>
    (await permissions.judge("read_file", { kind: "read", path }, mode)).type === "allow";
  const [branch, open, { changed, lines: afterEdits }] = await Promise.all([
    gitBranch(workspace.root),
    editor.openFiles(signal),
    files.news(mayRead, signal),
  ]);
  const paths = (list: string[]): string => bounded(list.map((path) => displayPath(workspace, path)));
  const running = commands.running().map(({ id, command }) => `${id} (${firstLine(command)})`);
  const active = open.active ? ` The user is in ${paths([open.active])}.` : "";

  const told: Told = {
    mode: MODE_NEWS[mode],
    branch: branchNews(branch),
    openFiles:
      open.paths.length > 0 ? `Open in the editor: ${paths(open.paths)}.${active}` : ASSUMED.openFiles,
    commands: running.length > 0 ? `Commands still running: ${bounded(running)}` : ASSUMED.commands,
    instructions: instructionsNews(instructions) ?? (before.instructions && ASSUMED.instructions),
  };
  const lines = (Object.keys(told) as (keyof Told)[]).flatMap((subject) => {
    const now = told[subject];
    return now && now !== (before[subject] ?? ASSUMED[subject]) ? now : [];
  });

  for (const { id, command, exitCode } of commands.takeEnded()) {
    lines.push(`Command ${id} (${firstLine(command)}) ended with exit code ${exitCode}.`);
  }
  if (changed.length > 0) {
    lines.push(
      `Changed by the user or a command since you saw them; read again before editing: ${paths(changed)}`,
    );
  }
  return { lines: [...lines, ...afterEdits], told };
}

export function newsText(lines: string[]): string {
  return `<news>\n${lines.join("\n")}\n</news>`;
}

function bounded(entries: string[]): string {
  const rest = entries.length - MAX_LISTED;
  return entries.slice(0, MAX_LISTED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

function firstLine(command: string): string {
  return command.split("\n", 1).join("").slice(0, 80);
}
