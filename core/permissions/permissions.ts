import type { Mode } from "../../protocol/items.ts";
import type { TurnOptions } from "../../protocol/methods/turns.ts";
import { defaultShell } from "../shell/shell.ts";
import type { Access } from "../tools/tool.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { displayPath, isWithin, resolvePath, type Workspace } from "../workspace/workspace.ts";

export type Verdict =
  | { type: "allow" }
  /** `rules` are what an answer of "always" would allow. */
  | { type: "ask"; reason: string; rules: string[] }
  | { type: "deny"; reason: string };

export interface Permissions {
  judge(tool: string, access: Access, mode: Mode): Promise<Verdict>;
  remember(rules: readonly string[]): Promise<void>;
}

interface Policy extends TurnOptions {
  workspace: Workspace;
  /** What the user has allowed for the rest of the task. */
  allowed: Set<string>;
}

const ALLOW: Verdict = { type: "allow" };
const PLAN_MODE: Verdict = {
  type: "deny",
  reason: "Refused: plan mode allows only reading. Put this in your plan; the user can switch to act mode.",
};

export function createPermissions({ workspace, allowed, yes, permissions }: Policy): Permissions {
  const ask = (reason: string, rule: string): Verdict =>
    yes || allowed.has(rule) ? ALLOW : { type: "ask", reason, rules: [rule] };

  const concern = (path: string): string | undefined => {
    if (!workspace.roots.some((root) => isWithin(root, path))) return "It is outside the workspace.";
    return isSecretFile(path) ? "It may hold secrets." : undefined;
  };

  return {
    async judge(tool, access, mode) {
      if (access.kind === "none" || access.kind === "ask") return ALLOW;
      if (access.kind === "command") {
        if (yes && mode === "act") return ALLOW;
        const { analyseCommand } = await import("./shell/analyse.ts");
        const analysis = await analyseCommand(access.command, defaultShell().dialect);
        if (analysis.understood && analysis.readOnly) {
          const reason = analysis.commands
            .flatMap(({ reads }) => reads)
            .map(({ path, literal }) =>
              literal ? concern(resolvePath(workspace, path)) : "It may read any file.",
            )
            .find(Boolean);
          return reason ? ask(reason, `${tool}(${access.command})`) : ALLOW;
        }
        return mode === "plan" ? PLAN_MODE : ask("It may change files.", `${tool}(${access.command})`);
      }

      if (access.kind === "edit" && mode === "plan") return PLAN_MODE;
      const path = resolvePath(workspace, access.path);
      const reason =
        concern(path) ??
        (access.kind === "edit" && permissions !== "auto" ? "It changes a file." : undefined);
      return reason ? ask(reason, `${tool}(${displayPath(workspace, path)})`) : ALLOW;
    },

    async remember(rules) {
      for (const rule of rules) allowed.add(rule);
    },
  };
}
