import type { UserInput } from "../../protocol/events.ts";
import type { TurnOptions } from "../../protocol/methods/turns.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import type { Finish, Model, ModelRequest } from "../models/model.ts";
import type { Access, Tool } from "../tools/tool.ts";
import type { History } from "./history.ts";
import type { Outcome } from "./loop.ts";
import type { CallResult } from "./run-call.ts";
import type { Task } from "./task.ts";

/** The turn that an extension joins. */
export interface Turn {
  task: Task;
  history: History;
  config: LoadedConfig;
  options: TurnOptions;
  /** The message that began it. There is none when the user only asked it to go on. */
  input?: UserInput;
  signal: AbortSignal;
  model(): Promise<Model>;
  /** Shows each text to the user, once for as long as the task is open. */
  warn(warnings: readonly string[]): void;
  /** Ends the turn as cancelled, and shows the user why. */
  stop(reason: string): void;
}

export interface CallDetails {
  id: string;
  name: string;
  arguments: Record<string, unknown>;
  access: Access;
}

type Later<Value> = Value | Promise<Value>;

/**
 * How rules, hooks, plugins and MCP servers take part in a turn. To tell the model something, return it from `news`
 * or call `task.tell`. What `beforeTool` or `afterTool` throws fails that call; any other throw fails the turn.
 */
export interface Extension {
  /** Asked before each step. Keep a tool's identity while it is unchanged, since a change starts a new prefix. */
  tools?(): readonly Tool[];
  /** Values that only it knows to be secret. They are masked like the config's. */
  secrets?: readonly string[];
  /** Takes the place of Axle's own guidance in the system prompt. */
  guidance?: string;
  /** Joins the system prompt, which is made once for a task. */
  instructions?(): Later<string | undefined>;
  /** Asked before each step. */
  news?(): Later<readonly string[]>;
  beforeTurn?(): Later<void>;
  /** For each message of the user's, just before `news`. After `turn.stop`, the model never gets that message. */
  beforeMessage?(input: UserInput): Later<void>;
  beforeModel?(request: ModelRequest, model: Model): Later<void>;
  afterModel?(reply: Finish): Later<void>;
  /** Comes before permissions, which judge the new `arguments` if there are any. */
  beforeTool?(call: CallDetails): Later<{ refuse?: string; arguments?: Record<string, unknown> } | undefined>;
  /** For a call that ran. It may return another result. */
  afterTool?(call: CallDetails, result: CallResult, durationMs: number): Later<CallResult | undefined>;
  beforeCompact?(size: { messages: number; tokens: number }): Later<void>;
  /** However the turn ended, so its signal may have aborted. */
  afterTurn?(outcome: Outcome): Later<void>;
  /** Its part in a subagent's run. Without this, that is its tools, its instructions, and what surrounds a model or a tool. */
  forSubagent?(turn: Turn): Extension;
}

/** Asks each extension in order, and gathers what they answer. */
export async function askEach<Value>(
  extensions: readonly Extension[],
  ask: (extension: Extension) => Later<Value | undefined>,
): Promise<Value[]> {
  const answers: Value[] = [];
  for (const extension of extensions) {
    const answer = await ask(extension);
    if (answer !== undefined) answers.push(answer);
  }
  return answers;
}
