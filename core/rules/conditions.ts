import { relative, sep } from "node:path";
import { isWithin } from "../workspace/workspace.ts";
import { splitList } from "./front-matter.ts";
import type { Condition } from "./rule.ts";

const MAX_PATTERNS = 50;
const MAX_PATTERN_LENGTH = 500;
/** Each group of alternatives multiplies the work of a match. */
const MAX_GROUPS = 6;

type ForFiles = Extract<Condition, { type: "files" }>;

/** Reads Cline's `paths`, and Continue's `globs`, `regex`, `alwaysApply` and `invokable`. Throws on a bad pattern. */
export function conditionOf(fields: Record<string, unknown>): Condition {
  const always = flag(fields.alwaysapply);
  if (flag(fields.invokable)) return { type: "command" };
  if (always) return { type: "always" };

  const globs = [...globsIn(fields.paths), ...globsIn(fields.globs).map(atAnyDepth)];
  const regex = strings(fields.regex);
  check(globs, regex);
  if (globs.length + regex.length > 0) return { type: "files", globs, regex };

  // An empty list of paths is Cline's way to put a rule aside.
  if (Array.isArray(fields.paths)) return { type: "command" };
  if (always === false) return { type: fields.description ? "request" : "command" };
  return { type: "always" };
}

/** Whether the path fits. What the file holds is not looked at. */
export function fits({ folder, globs }: ForFiles, file: string, roots: readonly string[]): boolean {
  const base = (folder ? [folder] : roots).find((each) => isWithin(each, file));
  if (base === undefined) return false;

  const path = relative(base, file).split(sep).join("/");
  const matches = (glob: string) => new Bun.Glob(glob).match(path);
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  if (wanted.length > 0 && !wanted.some(matches)) return false;
  return !globs.some((glob) => glob.startsWith("!") && matches(glob.slice(1)));
}

export function describeCondition(condition: Condition, command: string): string {
  switch (condition.type) {
    case "always":
      return "Always";
    case "request":
      return `When the model finds it relevant, or you type /${command}`;
    case "command":
      return `When you type /${command}`;
    case "files": {
      const { folder, globs, regex } = condition;
      const which = folder ? "files in its folder" : globs.join(", ") || "files";
      return `For ${which}${regex.length > 0 ? ` that hold /${regex.join("/ or /")}/` : ""}`;
    }
  }
}

function check(globs: string[], regex: string[]): void {
  const all = [...globs, ...regex];
  if (all.length > MAX_PATTERNS || all.some(({ length }) => length > MAX_PATTERN_LENGTH)) {
    throw new Error(`it may have ${MAX_PATTERNS} patterns of ${MAX_PATTERN_LENGTH} characters at most`);
  }
  const tangled = globs.find((glob) => glob.split("{").length - 1 > MAX_GROUPS);
  if (tangled) throw new Error(`the glob ${tangled} has more than ${MAX_GROUPS} groups in braces`);
  for (const pattern of regex) {
    try {
      new RegExp(pattern);
    } catch {
      throw new Error(`its regex ${pattern} is not a valid regular expression`);
    }
  }
}

function globsIn(value: unknown): string[] {
  return strings(value)
    .flatMap(splitList)
    .map((glob) => glob.replace(/^(!?)\.?\//, "$1").replace(/\/$/, "/**"));
}

function atAnyDepth(glob: string): string {
  return glob.includes("/") ? glob : glob.replace(/^!?/, "$&**/");
}

function strings(value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).filter((each) => typeof each === "string" && each !== "");
}

function flag(value: unknown): boolean | undefined {
  const word = typeof value === "object" ? "" : String(value).toLowerCase();
  if (["true", "yes", "on"].includes(word)) return true;
  return ["false", "no", "off"].includes(word) ? false : undefined;
}
