const MAX_LENGTH = 1000;
const MAX_PATH_WILDCARDS = 6;

/** A rule for one of these holds for them all, and for commands that read or write the same path. */
const FAMILIES: Record<string, string> = {
  search_files: "read_file",
  list_files: "read_file",
  list_code_definition_names: "read_file",
  replace_in_file: "write_to_file",
};

/** Whether the rules for paths speak for this tool's name too. */
export function isFileTool(tool: string): boolean {
  return Object.entries(FAMILIES).some((names) => names.includes(tool));
}

export interface Rule {
  /** As it was written. */
  text: string;
  /** In lower case, and the head of its family. It may hold `*`. */
  tool: string;
  pattern?: string;
}

export type Rules = Record<"allow" | "ask" | "deny", readonly Rule[]>;

/** The rule, or what it must be like instead. */
export function parseRule(written: string): Rule | { fault: string } {
  const text = written.trim();
  if (text.length > MAX_LENGTH) return { fault: `a rule of at most ${MAX_LENGTH} characters` };

  const [, name, inside] = /^([\w*.:-]+) *(?:\((.*)\))?$/.exec(text) ?? [];
  const pattern = inside?.trim();
  if (!name || pattern === "" || /^[^(]*\)/.test(pattern ?? "")) {
    return { fault: 'one tool with an optional pattern, such as "execute_command(git status*)"' };
  }

  const lower = name.toLowerCase();
  const tool = Object.hasOwn(FAMILIES, lower) ? (FAMILIES[lower] ?? lower) : lower;
  if (pattern && (tool === "read_file" || tool === "write_to_file")) {
    if (/\{.*,.*\}|^!/.test(pattern)) return { fault: "a rule for one path pattern, with no {a,b} or !" };
    if (pattern.split(/\*+/).length - 1 > MAX_PATH_WILDCARDS) {
      return { fault: `a rule with at most ${MAX_PATH_WILDCARDS} wildcards` };
    }
  }
  return { text, tool, pattern };
}

export function parseRules(list: readonly string[]): Rule[] {
  return list.map((text) => {
    const rule = parseRule(text);
    if ("fault" in rule) throw new Error(`${JSON.stringify(text)} must be ${rule.fault}.`);
    return rule;
  });
}

export function rulesFor(rules: readonly Rule[], tool: string): Rule[] {
  return rules.filter((rule) => matchesWildcards(rule.tool, tool.toLowerCase()));
}

/** For a command or any other subject that is not a path. `npm test *` matches `npm test` too. */
export function matchesText({ pattern = "*" }: Rule, text: string): boolean {
  return matchesWildcards(pattern, text) || (pattern.endsWith(" *") && matchesWildcards(pattern, `${text} `));
}

/** The same in any letter case, for rules that hold something back. */
export function catchesText(rule: Rule, text: string): boolean {
  return matchesText({ ...rule, pattern: rule.pattern?.toLowerCase() }, text.toLowerCase());
}

/** A rule for exactly this subject, unless it would match more or not parse. */
export function exactRule(tool: string, subject: string): string | undefined {
  const text = `${tool}(${subject})`;
  const rule = parseRule(text);
  return "fault" in rule || rule.pattern !== subject || subject.includes("*") ? undefined : text;
}

function matchesWildcards(pattern: string, text: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;

  let at = first.length;
  for (const piece of rest) {
    at = text.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}
