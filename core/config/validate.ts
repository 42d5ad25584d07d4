import { UserError } from "../errors.ts";
import { describeIssue, type Finding } from "./findings.ts";
import type { ParsedConfig } from "./parse-config.ts";
import { Config, isMapping } from "./schema.ts";
import { isHubBlock, unknownKeys } from "./unknown-keys.ts";

const MAX_FAULTS_SHOWN = 5;
const MAX_WARNINGS = 20;

/** Without one of these entries, work can go on. Without a model, it would go to another vendor. */
const DISPENSABLE: PropertyKey[] = ["rules", "prompts", "context", "docs", "mcpServers"];

export const ENTRY_LISTS = ["models", ...DISPENSABLE];

/** Checks `root`, which is the file's data after its references were filled in. */
export async function validate(
  root: Record<string, unknown>,
  file: ParsedConfig,
): Promise<{ config: Config; warnings: string[] }> {
  const skipped = new Map<string, Finding>();
  const skip = (finding: Finding) => skipped.set(finding.path.slice(0, 2).join("."), finding);
  for (const finding of hubBlocks(root)) skip(finding);
  const notes = [...file.warnings, ...unknownKeys(file.root, file.text), ...repeatedNames(root.models)];

  let result = parseWithout(root, skipped);
  const dispensable = result.faults.filter(({ path }) => DISPENSABLE.includes(path[0] ?? ""));
  if (dispensable.length > 0) {
    for (const { path, message } of dispensable.reverse())
      skip({ path, message: `${message} It is skipped.` });
    result = parseWithout(root, skipped);
  }

  const warnings = [...notes, ...skipped.values()];
  if (result.config)
    return { config: result.config, warnings: await file.report(warnings.slice(0, MAX_WARNINGS)) };
  // A misspelt key is often why another is missing.
  const lines = await file.report([
    ...result.faults.slice(0, MAX_FAULTS_SHOWN),
    ...notes.slice(0, MAX_FAULTS_SHOWN),
  ]);
  throw new UserError("config", lines.join("\n"));
}

function parseWithout(root: Record<string, unknown>, skipped: Map<string, Finding>) {
  const places = new Map<PropertyKey | undefined, number[]>();
  const input = Object.entries(root).flatMap(([key, value]) => {
    if (skipped.has(key)) return [];
    if (!Array.isArray(value)) return [[key, value]];
    const kept = [...value.keys()].filter((index) => !skipped.has(`${key}.${index}`));
    places.set(key, kept);
    return [[key, kept.map((index) => value[index])]];
  });

  // Compiling a validator costs more than this one use saves.
  const { data, error } = Config.safeParse(Object.fromEntries(input), { jitless: true });
  const faults = (error?.issues ?? []).map((issue) => {
    const path = issue.path.map((step, depth) =>
      depth === 1 && typeof step === "number" ? (places.get(issue.path[0])?.[step] ?? step) : step,
    );
    return describeIssue({ ...issue, path }, root);
  });
  return { config: data, faults };
}

function hubBlocks(root: Record<string, unknown>): Finding[] {
  return ENTRY_LISTS.flatMap((section) => {
    const entries = root[String(section)];
    const advice = section === "models" ? "Write out its name, provider and model." : "Write it out here.";
    return (Array.isArray(entries) ? entries : []).flatMap((entry, index) =>
      isHubBlock(entry)
        ? {
            path: [section, index],
            message: `the hub block ${JSON.stringify(entry.uses)} is skipped. ${advice}`,
          }
        : [],
    );
  });
}

function repeatedNames(models: unknown): Finding[] {
  const seen = new Set<string>();
  return (Array.isArray(models) ? models : []).flatMap((entry, index) => {
    const name = nameOf(entry);
    const isRepeat = name !== "" && seen.has(name);
    seen.add(name);
    return isRepeat
      ? { path: ["models", index], message: "an earlier model has the same name. Rename one." }
      : [];
  });
}

export function nameOf(entry: unknown): string {
  return isMapping(entry) && typeof entry.name === "string" ? entry.name.trim() : "";
}
