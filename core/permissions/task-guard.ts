import type { TurnOptions } from "../../protocol/methods/turns.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf } from "../errors.ts";
import type { Screen, Workspace } from "../workspace/workspace.ts";
import { IgnoreFiles } from "./ignore-files.ts";
import { PathPolicy } from "./path-policy.ts";
import { judge, type Permissions, type Policy } from "./permissions.ts";
import { parseRules, type Rules, rulesFor } from "./rule.ts";
import type { Sandbox } from "./sandbox/sandbox.ts";
import { savedRules, saveRules } from "./saved-rules.ts";
import { trustOf } from "./trust.ts";

interface TurnParts extends Pick<TurnOptions, "permissions" | "yes"> {
  config: Pick<LoadedConfig, "config" | "path" | "secrets">;
  /** The names of the tools that exist. */
  tools: readonly string[];
  warn(warnings: readonly string[]): void;
}

/** The permissions of one task, and what they keep between its turns. */
export class TaskGuard implements Screen {
  private readonly ignoreFiles = new IgnoreFiles();
  private paths?: PathPolicy;
  private sandbox?: Promise<Sandbox | string>;

  constructor(
    private readonly home: string,
    private readonly workspace: Workspace,
  ) {}

  hides(path: string, isFolder?: boolean): boolean {
    return (this.paths ?? this.ignoreFiles).hides(path, isFolder);
  }

  withholds(file: string): boolean {
    return this.paths?.withholds(file) ?? true;
  }

  beginTurn({ config: loaded, permissions, yes = false, tools, warn }: TurnParts): Permissions {
    const { home, workspace, ignoreFiles } = this;
    const { level, allow, ask, deny } = loaded.config.permissions;
    const rules: Rules = { allow: parseRules(allow), ask: parseRules(ask), deny: parseRules(deny) };
    const saved = () => parseRules(savedRules(home, workspace.root));
    const paths = new PathPolicy({ workspace, home, configFile: loaded.path, ignoreFiles, rules, saved });
    this.paths = paths;

    ignoreFiles.refresh();
    warn([...ignoreFiles.warnings(workspace.root), ...idleRules(rules, tools), ...this.untrusted()]);

    const sandbox = async () => {
      this.sandbox ??= import("./sandbox/sandbox.ts").then(({ openSandbox }) => openSandbox(paths.workspace));
      const found = await this.sandbox;
      if (typeof found !== "string")
        return found.confine({ ...loaded.config.sandbox, paths, secrets: loaded.secrets });
      warn([`There is no sandbox, so commands ${yes ? "run unconfined" : "ask first"}. ${found}`]);
      return found;
    };
    const policy: Policy = { workspace, level: permissions ?? level, yes, rules, saved, paths, sandbox };

    return {
      judge(tool, access, mode, signal = new AbortController().signal) {
        ignoreFiles.refresh();
        return judge(policy, tool, access, mode, signal);
      },
      remember: async (added) => saveRules(home, workspace.root, added),
    };
  }

  async close(): Promise<void> {
    const sandbox = await this.sandbox;
    if (typeof sandbox === "object") await sandbox.close();
  }

  private untrusted(): string[] {
    return this.workspace.roots.flatMap((root) => {
      try {
        const { status, wants } = trustOf(this.home, root);
        if (status !== "undecided") return [];
        const names = wants.slice(0, 3).map(({ path }) => path);
        const [which, where] = root === this.workspace.root ? ["This workspace", ""] : [root, " there"];
        return `${which} is not trusted, so Axle ignores its ${names.join(", ")}. Review it with "axle trust"${where}.`;
      } catch (error) {
        // A clone with too much to review can still be worked in. Where it had trust, what relies on that fails.
        return messageOf(error);
      }
    });
  }
}

/** A misspelt tool would make a deny rule hold nothing back. It is no error, as a plugin may bring that tool. */
function idleRules(rules: Rules, tools: readonly string[]): string[] {
  const all = Object.values(rules).flat();
  // A server that starts for the first time has not yet listed its tools.
  const hasServers = tools.includes("use_mcp_tool");
  const used = new Set([...tools, "unsandboxed"].flatMap((tool) => rulesFor(all, tool)));
  return all
    .filter((rule) => !used.has(rule) && !(hasServers && rule.tool.startsWith("mcp__")))
    .map(
      ({ text }) =>
        `The permission rule ${text} names no tool, so it does nothing. The tools are ${tools.join(", ")}.`,
    );
}
