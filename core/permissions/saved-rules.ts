import { z } from "zod";
import { readRecord, writeRecord } from "../store/records.ts";
import { parseRule } from "./rule.ts";
import { recordPath } from "./workspace-records.ts";

/** Where the rules that "always" saved for a workspace are kept. */
function savedRulesPath(home: string, root: string): string {
  return recordPath(home, root, "allowed.json");
}

export function savedRules(home: string, root: string): string[] {
  const schema = z.object({ allow: z.array(z.string().refine((text) => !("fault" in parseRule(text)))) });
  return readRecord(savedRulesPath(home, root), schema)?.allow ?? [];
}

export function saveRules(home: string, root: string, rules: readonly string[]): void {
  writeRecord(savedRulesPath(home, root), {
    root,
    allow: [...new Set([...savedRules(home, root), ...rules])],
  });
}

/** Says whether there was such a rule. */
export function forgetRule(home: string, root: string, rule: string): boolean {
  const saved = savedRules(home, root);
  if (!saved.includes(rule)) return false;
  writeRecord(savedRulesPath(home, root), { root, allow: saved.filter((other) => other !== rule) });
  return true;
}
