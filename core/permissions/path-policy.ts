import { basename, join, relative, sep } from "node:path";
import { isGlobalGuidance } from "../rules/readable.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import {
  displayPath,
  isFolder,
  isWithin,
  type Screen,
  type Workspace,
  workspaceOf,
} from "../workspace/workspace.ts";
import { askedBy, type Concern, deniedBy, refusal } from "./concern.ts";
import { IGNORE_FILE_NAMES, type IgnoreFiles } from "./ignore-files.ts";
import { type PathRule, pathRule } from "./path-rule.ts";
import { isProtectedName, PROTECTED_FOLDERS } from "./protected-paths.ts";
import { realPath } from "./real-path.ts";
import { exactRule, type Rule, type Rules, rulesFor } from "./rule.ts";

export type PathUse = "names" | "read" | "edit";

interface Parts {
  workspace: Workspace;
  home: string;
  configFile: string;
  ignoreFiles: IgnoreFiles;
  rules: Rules;
  /** The rules that "always" saved, as they are now. */
  saved(): readonly Rule[];
}

const READ = "read_file";
const EDIT = "write_to_file";

/** What may be done with each path during one turn. */
export class PathPolicy implements Screen {
  /** With links resolved. */
  readonly workspace: Workspace;
  readonly home: string;
  readonly configFile: string;
  private readonly holding: Record<"ask" | "deny", Record<"read" | "edit", PathRule[]>>;

  constructor(private readonly parts: Parts) {
    const { workspace, rules } = parts;
    this.workspace = workspaceOf(workspace.roots.map(realPath));
    this.home = realPath(parts.home);
    this.configFile = realPath(parts.configFile);

    const compile = (list: readonly Rule[], tool: string) =>
      rulesFor(list, tool).map((rule) => pathRule(rule, workspace.roots, true));
    this.holding = {
      ask: { read: compile(rules.ask, READ), edit: compile(rules.ask, EDIT) },
      deny: { read: compile(rules.deny, READ), edit: compile(rules.deny, EDIT) },
    };
  }

  /** Whether any path of the workspace may be one that the model must never read. */
  get hidesAnything(): boolean {
    return (
      this.holding.deny.read.length > 0 ||
      this.workspace.roots.some((root) => this.parts.ignoreFiles.sources(root).length > 0)
    );
  }

  hides(path: string, folder = false): boolean {
    return (
      this.parts.ignoreFiles.hides(path, folder) || this.holding.deny.read.some((rule) => rule.covers(path))
    );
  }

  withholds(file: string): boolean {
    return this.hides(file) || this.isSecret(file) || this.holding.ask.read.some((rule) => rule.covers(file));
  }

  isInside(real: string): boolean {
    return this.rootOf(real) !== undefined;
  }

  isSecret(path: string): boolean {
    return isSecretFile(path) || (this.isInHome(path) && !this.isCommandLog(path));
  }

  /** Judges an absolute path both as it was named and as what it leads to. An ordinary edit is left to `editOf`. */
  concern(path: string, use: PathUse): Concern | undefined {
    const real = realPath(path);
    const both = real === path || path.split(sep).includes("..") ? [real] : [path, real];
    const caught = (rules: PathRule[]) => rules.find((rule) => both.some(rule.covers));
    const name = displayPath(this.workspace, real);
    const folder = isFolder(real);

    // An edit shows what the file holds, so what may not be read may not be edited.
    const { ask, deny } = this.holding;
    const denying = caught(deny.read) ?? (use === "edit" ? caught(deny.edit) : undefined);
    if (denying) return deniedBy(denying);
    for (const each of both) {
      const file = this.parts.ignoreFiles.hiddenBy(each, folder);
      if (file)
        return refusal(`${displayPath(this.workspace, file)} keeps ${name} from you. Work without it.`);
    }

    const asking = caught(ask.read) ?? (use === "edit" ? caught(ask.edit) : undefined);
    if (asking) return askedBy(asking);

    const secret = use !== "names" && both.some((each) => this.isSecret(each));
    const outside = !this.isInside(real) && (use === "edit" || !this.isCommandLog(real));
    const asks = { type: "ask", confidential: secret || outside, sandbox: "unless-read-only" } as const;
    if (use === "edit" && both.some((each) => this.isProtected(each))) {
      return { ...asks, reason: `${name} steers Axle, git or your editor, and can make them run programs.` };
    }
    if (!secret && !outside) return undefined;
    if (use !== "edit" && isGlobalGuidance(this.parts.home, real)) return undefined;

    // A broad rule does not reach the secrets below it. One that names them does.
    const names = ({ pattern = "" }: Rule) => isSecretFile(pattern.replaceAll("*", ""));
    if (this.allowing(real, use).some((rule) => !secret || names(rule))) return undefined;
    if (secret) return { ...asks, reason: `${name} may hold secrets.` };
    const rule = use === "edit" || folder ? undefined : this.ruleFor(READ, real);
    return { ...asks, reason: `${name} is outside the workspace.`, rule };
  }

  /** Why level `ask` asks about an edit that has no other concern. */
  editOf(path: string): Concern | undefined {
    const real = realPath(path);
    if (this.allowing(real, "edit").length > 0) return undefined;
    const rule = isFolder(real) ? undefined : this.ruleFor(EDIT, real);
    return { type: "ask", reason: "It changes a file.", rule, sandbox: "settles" };
  }

  isProtected(path: string, targets = this.protectedTargets()): boolean {
    const root = this.rootOf(path);
    const names = (root ? relative(root, path) : path).split(sep);
    if (names.some(isProtectedName) || this.isInHome(path)) return true;
    return targets.some((target) => isWithin(target, path));
  }

  /** Protected files that may go by any name: the config, what ignore files include, and the ends of links. */
  protectedTargets(): string[] {
    const usual = [".git/hooks", ".git/config", ...PROTECTED_FOLDERS, ...IGNORE_FILE_NAMES];
    const named = this.workspace.roots.flatMap((root) => [
      ...usual.map((name) => join(root, name)),
      ...this.parts.ignoreFiles.sources(root),
    ]);
    return [this.configFile, ...named.map(realPath)];
  }

  private allowing(real: string, use: PathUse): Rule[] {
    const rules = [...this.parts.rules.allow, ...this.parts.saved()];
    return rulesFor(rules, use === "edit" ? EDIT : READ).filter((rule) =>
      pathRule(rule, this.workspace.roots, false).covers(real),
    );
  }

  private ruleFor(tool: string, real: string): string | undefined {
    const name = displayPath(this.workspace, real).replaceAll(sep, "/");
    if (name.includes("\\")) return undefined;
    // A bare name would match in every folder.
    return exactRule(tool, name.includes("/") && !name.startsWith("~") ? name : `./${name}`);
  }

  private rootOf(real: string): string | undefined {
    return this.workspace.roots.find((root) => isWithin(root, real));
  }

  /** A workspace that lies inside the home is still a workspace. */
  private isInHome(path: string): boolean {
    if (!isWithin(this.home, path)) return false;
    const root = this.rootOf(path);
    return root === undefined || isWithin(root, this.home);
  }

  private isCommandLog(real: string): boolean {
    return real === join(this.home, "logs", "commands", basename(real));
  }
}
