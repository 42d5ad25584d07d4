import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";
import type { Mode } from "../../../protocol/items.ts";
import { type FileTree, tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { Config } from "../../config/schema.ts";
import type { Access } from "../../tools/tool.ts";
import { builtInTools } from "../../tools/tools.ts";
import { workspaceOf } from "../../workspace/workspace.ts";
import { TaskGuard } from "../task-guard.ts";

interface Options {
  files?: FileTree;
  /** In place of a new folder with `files`. */
  root?: string;
  home?: string;
  permissions?: { level?: "ask" | "auto"; allow?: string[]; ask?: string[]; deny?: string[] };
  yes?: boolean;
  mode?: Mode;
}

/** The permissions of one turn in a real workspace. */
export function guarded(options: Options = {}) {
  const { files, root = tempFolder(files), home = tempFolder(), yes, mode = "act" } = options;
  const guard = new TaskGuard(home, workspaceOf([root]));
  onTestFinished(() => guard.close());

  const warnings: string[] = [];
  const permissions = guard.beginTurn({
    config: {
      config: Config.parse({ permissions: options.permissions }),
      path: `${home}/config.yaml`,
      secrets: [],
    },
    yes,
    tools: builtInTools.map(({ name }) => name),
    warn: (more) => warnings.push(...more),
  });
  const judge = (tool: string, access: Access) =>
    permissions.judge(tool, access, mode, new AbortController().signal);

  return {
    root,
    home,
    warnings,
    judge,
    remember: permissions.remember,
    read: (path: string) => judge("read_file", { kind: "read", path }),
    edit: (path: string) => judge("replace_in_file", { kind: "edit", path }),
    run: (command: string) => judge("execute_command", { kind: "command", command }),
  };
}

export function git(folder: string, ...args: string[]): string {
  const identity = [
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgSign=false",
  ];
  return execFileSync("git", [...identity, ...args], { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
}

export function commitAll(folder: string): void {
  git(folder, "init");
  git(folder, "add", "--all");
  git(folder, "commit", "--message", "Change");
}
