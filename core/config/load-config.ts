import { join, resolve } from "node:path";
import { UserError } from "../errors.ts";
import { describeIssue, type Finding } from "./findings.ts";
import { parseYaml } from "./parse-yaml.ts";
import { readSettingsFile } from "./read-settings-file.ts";
import { Config, isMapping, type KeyPath } from "./schema.ts";
import { expandReferences, findSecrets, worthMasking } from "./secrets.ts";
import { isHubBlock, unknownKeys } from "./unknown-keys.ts";

const MAX_FAULTS_SHOWN = 5;
const MAX_WARNINGS = 20;

export interface ConfigSource {
  home: string;
  /** Replaces the home's `config.yaml`, and must exist. */
  file?: string;
  /** What a relative `file` starts from. Nothing else is read from here. */
  workspaceRoot: string;
}

export interface LoadedConfig {
  config: Config;
  /** The file that was read, or where it would be. */
  path: string;
  warnings: string[];
  /** Values that must never reach a log or a model, longest first. */
  secrets: string[];
  /** Why a model cannot be opened, by its name. One unset key must not stop the other models. */
  modelFaults?: Map<string, string>;
}

export async function loadConfig({ home, file, workspaceRoot }: ConfigSource): Promise<LoadedConfig> {
  const path = file === undefined ? join(home, "config.yaml") : resolve(workspaceRoot, file);
  const text = readSettingsFile(path);
  if (text === undefined && file !== undefined) {
    throw new UserError("config", `The config file ${path} does not exist. Check the path.`);
  }
  const root = await parseYaml(text ?? "", path);
  const report = reporter(text ?? "", path);

  // Only models are expanded: a secret in a rule or a prompt would be sent to the model.
  const dotenvPath = join(home, ".env");
  const dotenv = await readDotenv(dotenvPath);
  const variables = (name: string) =>
    [process.env[name], dotenv[name]].find((value) => typeof value === "string" && value);
  const expanded = expandReferences(root.models, ["models"], variables);
  const filled = withoutBlanks({ ...root, models: expanded.value });

  const entries: unknown[] = Array.isArray(filled.models) ? filled.models : [];
  const warnings = [...unknownKeys(root, text ?? ""), ...hubBlocks(entries), ...repeatedNames(entries)];
  const config = await validate(filled, entries, warnings, report);

  const unset = expanded.unset.slice(0, 100).filter(({ path }) => !isHubBlock(entries[Number(path[1])]));
  const faults = await report(
    unset.map(({ path, name }) => ({
      path,
      message: `${name} is not set. Set it in the environment or in ${dotenvPath}.`,
    })),
  );
  return {
    config,
    path,
    warnings: await report(warnings.slice(0, MAX_WARNINGS)),
    secrets: worthMasking([...expanded.secrets, ...findSecrets(filled), ...findSecrets(dotenv)]),
    modelFaults: new Map(
      unset.map(({ path }, index) => [nameOf(entries[Number(path[1])]), faults[index] ?? ""]),
    ),
  };
}

type Report = (findings: Finding[]) => Promise<string[]>;

/** Puts the file and the line before each finding. A clean config never loads the parser that knows lines. */
function reporter(text: string, file: string): Report {
  let lineOf: ((path: KeyPath) => number) | undefined;
  return async (findings) => {
    if (findings.length === 0) return [];
    lineOf ??= (await import("./locate.ts")).lineFinder(text);
    return findings.map(({ path, message }) => `${file} line ${lineOf?.(path)}: ${message}`);
  };
}

async function validate(
  root: Record<string, unknown>,
  entries: unknown[],
  warnings: Finding[],
  report: Report,
): Promise<Config> {
  const kept = [...entries.keys()].filter((index) => !isHubBlock(entries[index]));
  const input = entries.length > 0 ? { ...root, models: kept.map((index) => entries[index]) } : root;
  // Compiling a validator costs more than this one use saves.
  const result = Config.safeParse(input, { jitless: true });
  if (result.success) return result.data;

  const faults = result.error.issues.slice(0, MAX_FAULTS_SHOWN).map((issue) => {
    const path = issue.path.map((step, depth) =>
      depth === 1 && typeof step === "number" ? (kept[step] ?? step) : step,
    );
    return describeIssue({ ...issue, path }, root);
  });
  // A misspelt key is often why another is missing.
  const lines = await report([...faults, ...warnings.slice(0, MAX_FAULTS_SHOWN)]);
  throw new UserError("config", lines.join("\n"));
}

async function readDotenv(path: string): Promise<Record<string, string | undefined>> {
  const text = readSettingsFile(path);
  return text === undefined ? {} : { ...(await import("node:util")).parseEnv(text) };
}

/** `deny:` with nothing after it means the same as no `deny`. In a request's body, null has a meaning. */
function withoutBlanks(mapping: Record<string, unknown>): Record<string, unknown> {
  const clean = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(clean);
    return isMapping(value) ? withoutBlanks(value) : value;
  };
  return Object.fromEntries(
    Object.entries(mapping)
      .filter(([, value]) => value !== null)
      .map(([key, value]) => [key, key === "extraBodyProperties" ? value : clean(value)]),
  );
}

function hubBlocks(entries: unknown[]): Finding[] {
  return entries.flatMap((entry, index) => {
    if (!isHubBlock(entry)) return [];
    const message = `the hub block ${JSON.stringify(entry.uses)} is skipped. Write out its name, provider and model.`;
    return { path: ["models", index], message };
  });
}

function repeatedNames(entries: unknown[]): Finding[] {
  const seen = new Set<string>();
  return entries.flatMap((entry, index) => {
    const name = nameOf(entry);
    const isRepeat = name !== "" && seen.has(name);
    seen.add(name);
    return isRepeat
      ? { path: ["models", index], message: "an earlier model has the same name. Rename one." }
      : [];
  });
}

function nameOf(entry: unknown): string {
  return isMapping(entry) && typeof entry.name === "string" ? entry.name.trim() : "";
}
