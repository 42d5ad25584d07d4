/** When the model is given a rule's text. */
export type Condition =
  | { type: "always" }
  /** Once a file joins the task that lies in `folder`, fits the globs, and holds one of the patterns. */
  | { type: "files"; folder?: string; globs: string[]; regex: string[] }
  /** The model gets the description, and reads the file when it wants to. */
  | { type: "request" }
  /** Only as a slash command. */
  | { type: "command" };

/** A rule, a workflow or a skill: they differ only in when their text is used. */
export interface Rule {
  /** The absolute path of its file, or `config:` and a name. */
  id: string;
  kind: "rule" | "workflow" | "skill";
  scope: "global" | "workspace";
  name: string;
  path?: string;
  description?: string;
  text: string;
  condition: Condition;
  enabled: boolean;
  /** Why it cannot be used. Its text is then empty. */
  problem?: string;
}

export function isUsable({ enabled, problem, text }: Rule): boolean {
  return enabled && problem === undefined && text !== "";
}
