import { z } from "zod";
import { describeIssues } from "../describe-issues.ts";

const HookOutput = z.object({
  cancel: z.boolean().nullish(),
  contextModification: z.string().nullish(),
  errorMessage: z.string().nullish(),
  shouldContinue: z.never('is no longer read. Use "cancel"').optional(),
});
export type HookOutput = z.infer<typeof HookOutput>;

const KEYS = Object.keys(HookOutput.shape);
const MAX_TRIES = 200;

/** The last answer among what a hook printed, if it gave one. Throws if it meant to and failed. */
export function parseOutput(stdout: string): HookOutput | undefined {
  const answer = lastAnswer(stdout);
  if (answer === undefined) {
    if (/"cancel"\s*:/.test(stdout)) throw new Error("printed an answer that is not valid JSON");
    return undefined;
  }
  const parsed = HookOutput.safeParse(answer);
  if (!parsed.success)
    throw new Error(`gave a wrong answer. ${describeIssues(parsed.error).replace(/\.$/, "")}`);
  return parsed.data;
}

/** Lines of logging may come before and after it, and may be JSON themselves. */
function lastAnswer(stdout: string): object | undefined {
  let start = stdout.length;
  for (let tries = 0; tries < MAX_TRIES && start > 0; tries++) {
    start = stdout.lastIndexOf("{", start - 1);
    if (start < 0) break;
    const value = objectAt(stdout, start);
    if (value && KEYS.some((key) => key in value)) return value;
  }
  // An answer whose text is full of braces outlasts the search from the end.
  const opening = [...stdout.matchAll(/^\{/gm)].at(-1);
  const value = opening && objectAt(stdout, opening.index);
  return value && KEYS.some((key) => key in value) ? value : undefined;
}

function objectAt(text: string, start: number): object | undefined {
  if (!/^\{\s*"/.test(text.slice(start, start + 100))) return undefined;
  let depth = 0;
  let quoted = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (quoted && character === "\\") at++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && character === "{") depth++;
    else if (!quoted && character === "}" && --depth === 0) return parsed(text.slice(start, at + 1));
  }
  return undefined;
}

function parsed(json: string): object | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
