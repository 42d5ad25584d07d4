import { isAbsolute, sep } from "node:path";
import { resolvePath, workspaceOf } from "../workspace/workspace.ts";
import { realPath } from "./real-path.ts";
import type { Rule } from "./rule.ts";

export interface PathRule extends Rule {
  /** Whether it covers an absolute path, or a folder above it. */
  covers(path: string): boolean;
}

/**
 * A rule that holds something back matches generously: in any letter case, through links, and outside the
 * workspace too. One that allows matches only what it says, or a link could carry it anywhere.
 */
export function pathRule(rule: Rule, roots: readonly string[], holdsBack: boolean): PathRule {
  const written = (rule.pattern ?? "**").replaceAll("\\", "/").replace(/(?<=.)\/+$/, "");
  const isName = !written.includes("/") && !/^(~|\.\.?)$/.test(written) && !isAbsolute(written);
  const names = (isName ? `**/${written}` : written).split("/");
  const firstWild = names.findIndex((name) => name.includes("*"));
  const wild = firstWild < 0 ? [] : names.splice(firstWild);
  const fixed = names.length > 0 ? `${names.join("/")}/` : "";

  const folders = roots.map((root) => resolvePath(workspaceOf([root]), fixed));
  if (holdsBack) folders.push(...folders.map(realPath));
  const start =
    holdsBack && !fixed && wild[0] === "**" ? [".*"] : folders.map((each) => literal(slashed(each)));

  const rest = wild.map((name) =>
    name === "**" ? "(?:/.*)?" : `/${name.split(/\*+/).map(literal).join("[^/]*")}`,
  );
  const flags = holdsBack || process.platform !== "linux" ? "is" : "s";
  const pattern = new RegExp(`^(?:${start.join("|")})${rest.join("")}(?:/|$)`.normalize(), flags);
  return { ...rule, covers: (path) => pattern.test(slashed(path).normalize()) };
}

function slashed(path: string): string {
  return path.replaceAll(sep, "/").replace(/\/$/, "");
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
