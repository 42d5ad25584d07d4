import type { z } from "zod";
import type { KeyPath } from "./schema.ts";

/** Something to tell the user about one place in the config. It never quotes a value that could be a key. */
export interface Finding {
  path: KeyPath;
  message: string;
}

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

export function describeIssue(issue: z.core.$ZodIssue, root: unknown): Finding {
  const { path } = issue;
  const valueAt = (steps: KeyPath) => steps.reduce<unknown>((value, step) => Object(value)[step], root);
  const key = String(path.findLast((step) => typeof step === "string"));
  const subject = typeof path.at(-1) === "number" ? `an entry of "${key}"` : `"${key}"`;

  if (valueAt(path) === undefined) {
    const name = valueAt([...path.slice(0, 2), "name"]);
    const kind = path[0] === "models" ? "model" : "entry";
    const owner =
      typeof name === "string" && /^[^:]{1,60}$/.test(name) ? `${kind} "${name}"` : `this ${kind}`;
    const example = kind === "model" && EXAMPLES[key] ? `, such as "${EXAMPLES[key]}"` : "";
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
    case "custom":
      return issue.message;
    default:
      return "text";
  }
}
