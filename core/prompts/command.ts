import type { ContextItem } from "../../protocol/items.ts";
import type { PromptInfo } from "../../protocol/methods/prompts.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import type { Core } from "../core.ts";
import type { Workspace } from "../workspace/workspace.ts";

export interface PromptScope {
  core: Core;
  workspace: Workspace;
  config: LoadedConfig;
  signal: AbortSignal;
  /** What the user attached to the message. */
  attached: readonly ContextItem[];
  /** What `@provider` gives for this text. Nothing when no such provider is on offer. */
  mention(provider: string, input: string): Promise<ContextItem[] | undefined>;
}

export interface Expansion {
  /** The model reads this in place of what the user typed. */
  prompt: string;
  context?: ContextItem[];
  /** Answers this turn in place of the task's model. */
  model?: string;
  /** Shown to the user alone. With an empty `prompt`, the model is not asked. */
  reply?: string;
}

/** A `/` command. `input` is the text after its name. */
export interface PromptCommand extends PromptInfo {
  expand(input: string, scope: PromptScope): Expansion | Promise<Expansion>;
}
