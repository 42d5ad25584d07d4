import { displayPath, type Workspace } from "../workspace/workspace.ts";
import type { Rule } from "./rule.ts";

export const PREAMBLE = "The user's rules follow. Keep to them. Where two disagree, the later one wins.";

export function labelOf({ path, name }: Pick<Rule, "path" | "name">, workspace: Workspace): string {
  return path ? displayPath(workspace, path) : name;
}

export function ruleText(rule: Rule, workspace: Workspace, maxLength: number): string {
  const { text, path, condition } = rule;
  const rest = path ? "Read the file for the rest." : "The rest did not fit.";
  const body = text.length > maxLength ? `${text.slice(0, maxLength).toWellFormed()}\n[Cut. ${rest}]` : text;

  const folder = condition.type === "files" && condition.folder && displayPath(workspace, condition.folder);
  const files = condition.type === "files" && (folder ? `${folder}/` : condition.globs.join(", "));
  // A rule with no name is known by its first words.
  const source = path || !text.startsWith(rule.name) ? labelOf(rule, workspace) : "config";
  const attributes = `from=${JSON.stringify(source)}${files ? ` for=${JSON.stringify(files)}` : ""}`;
  return `<rule ${attributes}>\n${body}\n</rule>`;
}

/** Skills and the rules that wait to be asked for cost a line each. */
export function catalogueText(lines: string[]): string {
  return ["Skills. When one fits the work, read its file first and follow it:", ...lines].join("\n");
}

export function catalogueLine(rule: Rule, workspace: Workspace): string {
  return `- ${rule.name} (${labelOf(rule, workspace)}): ${rule.description}`;
}
