import type { z } from "zod";
import type { ToolItem } from "../../protocol/items.ts";
import type { FurtherPermission } from "../agent/further-permission.ts";
import type { LoadedConfig } from "../config/load-config.ts";
import type { Indexes } from "../index/indexes.ts";
import type { Confinement } from "../permissions/sandbox/sandbox.ts";
import type { Commands } from "../shell/commands.ts";
import type { FileChange, TaskFiles } from "../workspace/task-files.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** What a call would do, which is all that permissions need to know of a tool. */
export type Access =
  | { kind: "none" }
  | { kind: "ask" }
  | { kind: "read"; path: string }
  | { kind: "edit"; path: string }
  | { kind: "command"; command: string }
  /** Something that Axle cannot look into, such as an MCP tool or a web page. Rules match `subject`. */
  | {
      kind: "external";
      subject: string;
      readOnly: boolean;
      /** For what can be called in several ways: the tools whose rules hold. "Always" saves a rule for the first. */
      ruleNames?: readonly string[];
      /** The user allowed it elsewhere. Deny and ask rules still come first. */
      approved?: boolean;
    };

/** What the model is told, and what else the user is shown. */
export interface ToolOutput extends Pick<ToolItem, "text" | "diff" | "images" | "exitCode" | "commandId"> {
  failed?: boolean;
}

/** A tool takes from this only what it needs. */
export interface ToolScope {
  workspace: Workspace;
  config: LoadedConfig;
  /** For what outlives a call. It is the same object for as long as the task is open. */
  task: { onClose(closer: () => Promise<void> | void): void };
  permission: FurtherPermission;
  files: TaskFiles;
  commands: Commands;
  indexes(): Promise<Indexes>;
  /** When it is there, a command must run through it. */
  sandbox?: Confinement;
  signal: AbortSignal;
  /** The item that shows this call. */
  itemId?: number;
  /** The characters that the model's window can spare for the result. The middle of a longer one is cut. */
  maxLength?: number;
  /** Shows live output to the user. The model gets only the result. */
  progress(text: string): void;
  /** Shows more about the running call, such as the id of its command. */
  update(details: Pick<ToolItem, "commandId">): void;
  /** Resolves with the user's answer, or with nothing if they gave none. */
  ask(question: string, options: string[]): Promise<string | undefined>;
}

interface ToolBase<Input> {
  name: string;
  description: string;
  input: z.ZodType<Input>;
  /** What the model is shown, when `input` also accepts forms that it should not be taught. */
  advertised?: z.ZodType;
  /** A JSON Schema that is shown as it is, for a tool from outside. */
  parameters?: Record<string, unknown>;
  /** The few words that the model sees of it until it loads the tool. With none, it is not even listed. */
  deferred?: string;
  /** Several calls of one step may run side by side, as reads do. */
  parallel?: true;
  access(input: Input): Access;
  /** One line for the user. The default is the path or command of `access`. */
  subject?(input: Input): string;
}

/** Throw a `ToolError` to fail with a message for the model. */
interface RunningTool<Input> extends ToolBase<Input> {
  run(input: Input, scope: ToolScope): Promise<ToolOutput>;
}

/** An editing tool only works out its change. The user can then see it before it is applied. */
interface EditingTool<Input> extends ToolBase<Input> {
  propose(input: Input, scope: ToolScope): Promise<FileChange>;
}

export type Tool<Input = unknown> = RunningTool<Input> | EditingTool<Input>;

export function defineTool<Input>(tool: Tool<Input>): Tool<Input> {
  return tool;
}

export function text(value: string): ToolOutput {
  return { text: value };
}
