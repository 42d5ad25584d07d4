import type { z } from "zod";
import {
  CompletionOptions,
  Config,
  isMapping,
  type KeyPath,
  ModelConfig,
  PermissionsConfig,
  RequestOptions,
} from "./schema.ts";

/** Something to tell the user about one place in the config. It never quotes a value that could be a key. */
export interface Finding {
  path: KeyPath;
  message: string;
}

// Continue's keys that Axle accepts and does not act on.
const INERT_TOP = [
  "name",
  "version",
  "schema",
  "metadata",
  "context",
  "rules",
  "prompts",
  "docs",
  "mcpServers",
  "data",
];
const INERT_MODEL = [
  "autocompleteOptions",
  "chatOptions",
  "embedOptions",
  "promptTemplates",
  "env",
  "useLegacyCompletionsEndpoint",
];
const INERT_COMPLETION = ["n", "reasoning", "reasoningBudgetTokens", "promptCaching", "keepAlive"];

const EXAMPLES: Record<string, string> = {
  name: "name: Local",
  provider: "provider: openai",
  model: "model: qwen3-coder",
};
const KINDS: Record<string, string> = {
  string: "text. Put it in quotes",
  number: "a number, without units",
  int: "a whole number",
  boolean: "true or false",
  array: 'a list. Start each entry on its own line with "- "',
  object: 'a block of "key: value" lines',
  record: 'a block of "key: value" lines',
};

export function unknownKeys(root: Record<string, unknown>, text: string): Finding[] {
  const models = Array.isArray(root.models) ? root.models : [];
  // A top-level key that only holds an anchor is the usual home of shared settings.
  const anchorHolders = Array.from(text.matchAll(/^([\w.-]+):\s+&/gm), (match) => match[1] ?? "");

  return [
    ...unknownIn(root, [], Config, [...INERT_TOP, ...anchorHolders]),
    ...unknownIn(root.permissions, ["permissions"], PermissionsConfig),
    ...models.flatMap((model, index) => {
      if (!isMapping(model) || isHubBlock(model)) return [];
      const at = ["models", index];
      return [
        ...unknownIn(model, at, ModelConfig, INERT_MODEL),
        ...unknownIn(
          model.defaultCompletionOptions,
          [...at, "defaultCompletionOptions"],
          CompletionOptions,
          INERT_COMPLETION,
        ),
        ...unknownIn(model.requestOptions, [...at, "requestOptions"], RequestOptions),
      ];
    }),
  ];
}

export function isHubBlock(model: unknown): model is { uses: string } {
  return isMapping(model) && typeof model.uses === "string";
}

function unknownIn(value: unknown, at: KeyPath, schema: z.ZodObject, inert: string[] = []): Finding[] {
  if (!isMapping(value)) return [];
  const known = new Set([...Object.keys(schema.shape), ...inert]);
  return Object.keys(value)
    .filter((key) => !known.has(key))
    .slice(0, 20)
    .map((key) => {
      const guess = nearest(key, [...known]);
      // A slip such as `{apiKey:sk-…}` turns a secret into a key.
      const named =
        guess || /^[a-z_]{1,24}$/i.test(key) ? `unknown key ${JSON.stringify(key)}` : "an unknown key";
      return {
        path: [...at, key],
        message: `${named} is ignored. ${guess ? `Did you mean "${guess}"?` : "Remove it."}`,
      };
    });
}

export function describeIssue(issue: z.core.$ZodIssue, root: unknown): Finding {
  const { path } = issue;
  const valueAt = (steps: KeyPath) => steps.reduce<unknown>((value, step) => Object(value)[step], root);
  const key = String(path.findLast((step) => typeof step === "string"));
  const subject = typeof path.at(-1) === "number" ? `an entry of "${key}"` : `"${key}"`;

  if (valueAt(path) === undefined) {
    const name = valueAt([...path.slice(0, 2), "name"]);
    const owner = typeof name === "string" && /^[^:]{1,60}$/.test(name) ? `model "${name}"` : "this model";
    const example = EXAMPLES[key] ? `, such as "${EXAMPLES[key]}"` : "";
    return { path, message: `${owner} has no ${key}. Add one${example}.` };
  }
  return {
    path,
    message: `${path.includes("headers") && key !== "headers" ? "a header" : subject} must be ${expectation(issue)}.`,
  };
}

function expectation(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return KINDS[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `one of: ${issue.values.join(", ")}`;
    case "invalid_format":
      return 'an http or https address, such as "http://localhost:8080/v1"';
    case "too_small":
      return issue.origin === "string" ? "filled in" : "above zero";
    case "too_big":
      return `at most ${issue.maximum}`;
    default:
      return "text";
  }
}

function nearest(word: string, candidates: string[]): string | undefined {
  const limit = word.length > 4 ? 2 : 1;
  return candidates
    .filter((candidate) => Math.abs(candidate.length - word.length) <= limit)
    .map((candidate) => ({ candidate, cost: editDistance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost)[0]?.candidate;
}

/** A swap of two neighbours counts as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  const at = (row: number, column: number) => rows[row]?.[column] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const replace = at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]);
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, replace, swap));
    }
  }
  return at(a.length, b.length);
}
