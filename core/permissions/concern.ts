/** Something about a call that keeps it from just running. */
export interface Concern {
  type: "ask" | "deny";
  /** For the user when it asks, and for the model when it denies. */
  reason: string;
  /** The rule that would settle it. Without one, "always" is not offered. */
  rule?: string;
  /** What the model is told when `--yes` is all the consent there is. Without it, `--yes` is enough. */
  withoutPerson?: string;
  /** The command looks read-only, but would run a program that the workspace chose. */
  runsCode?: boolean;
  /** The model may learn nothing of the file before the user agrees, not even why an edit missed. */
  confidential?: boolean;
  /** `settles`: the sandbox makes it harmless. `unless-read-only`: a command that only reads should ask instead. */
  sandbox?: "settles" | "unless-read-only";
}

export function refusal(reason: string): Concern {
  return { type: "deny", reason: `Refused: ${reason}` };
}

export function deniedBy(rule: { text: string }): Concern {
  return refusal(`the user's rule ${rule.text} denies this. Do not try another way to do it.`);
}

export function askedBy(rule: { text: string }): Concern {
  return { type: "ask", reason: `Your rule ${rule.text} asks about this.`, confidential: true };
}

export const PLAN_MODE = refusal(
  "plan mode allows only reading. Put this in your plan; the user can switch to act mode.",
);
