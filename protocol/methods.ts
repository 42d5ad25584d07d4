import { z } from "zod";
import { TaskEvent } from "./events.ts";
import { ChannelMessage, channelMethods } from "./methods/channels.ts";
import { checkpointMethods } from "./methods/checkpoints.ts";
import { CommandOutput, commandMethods } from "./methods/commands.ts";
import { compactionMethods } from "./methods/compaction.ts";
import { CompletionStatus, completionMethods } from "./methods/completion.ts";
import { configMethods } from "./methods/config.ts";
import { connectionMethods } from "./methods/connection.ts";
import { contextMethods } from "./methods/context.ts";
import { diffMethods } from "./methods/diffs.ts";
import { hookMethods } from "./methods/hooks.ts";
import { hostMethods } from "./methods/host.ts";
import { IndexStatus, indexMethods } from "./methods/index.ts";
import { InlineEditChanged, inlineEditMethods } from "./methods/inline-edit.ts";
import { LlmDelta, llmMethods } from "./methods/llm.ts";
import { LocalModelProgress, localModelMethods } from "./methods/local-models.ts";
import { mcpMethods } from "./methods/mcp.ts";
import { permissionMethods } from "./methods/permissions.ts";
import { pluginMethods } from "./methods/plugins.ts";
import { promptMethods } from "./methods/prompts.ts";
import { ruleMethods } from "./methods/rules.ts";
import { taskMethods } from "./methods/tasks.ts";
import { turnMethods } from "./methods/turns.ts";

/** What a client asks of the core. */
export const methods = {
  ...connectionMethods,
  ...taskMethods,
  ...turnMethods,
  ...permissionMethods,
  ...ruleMethods,
  ...hookMethods,
  ...compactionMethods,
  ...checkpointMethods,
  ...commandMethods,
  ...contextMethods,
  ...promptMethods,
  ...diffMethods,
  ...configMethods,
  ...localModelMethods,
  ...indexMethods,
  ...completionMethods,
  ...inlineEditMethods,
  ...pluginMethods,
  ...mcpMethods,
  ...llmMethods,
  ...channelMethods,
};

/** What the core tells a client. */
export const notifications = {
  "task/event": { doc: "One event of a task that the client follows.", params: TaskEvent },
  "config/changed": {
    doc: "The config or a saved key changed. Read what you show again.",
    params: z.object({}),
  },
  "command/output": {
    doc: "What a watched command printed, with its terminal escapes.",
    params: CommandOutput,
  },
  "index/progress": {
    doc: "The state of an index changed. At most ten a second while it works.",
    params: IndexStatus,
  },
  "localModel/progress": {
    doc: "How far the client's own `localModel/pull` is.",
    params: LocalModelProgress,
  },
  "mcp/changed": { doc: "An MCP server's state, lists or switches changed.", params: z.object({}) },
  "llm/delta": { doc: "A piece of the answer to `llm/streamChat`.", params: LlmDelta },
  "completion/statusChanged": {
    doc: "Completion began to fail, works again, or was switched.",
    params: CompletionStatus,
  },
  "inlineEdit/changed": {
    doc: "The model has written more, or has ended. Call `inlineEdit/sync`.",
    params: InlineEditChanged,
  },
  "channel/message": { doc: "One JSON-RPC message out of a channel.", params: ChannelMessage },
  "task/listChanged": {
    doc: "A task was added, renamed or deleted, or a turn began, waits or ended. From other cores too, after `task/list`.",
    params: z.object({ taskId: z.string(), deleted: z.boolean() }),
  },
};

export { hostMethods };

export type MethodName = keyof typeof methods;
/** Params as a client writes them. */
export type Params<Name extends MethodName> = z.input<(typeof methods)[Name]["params"]>;
/** Params as a handler gets them, with the defaults filled in. */
export type ParsedParams<Name extends MethodName> = z.output<(typeof methods)[Name]["params"]>;
export type Result<Name extends MethodName> = z.output<(typeof methods)[Name]["result"]>;

export type NotificationName = keyof typeof notifications;
export type NotificationParams<Name extends NotificationName> = z.output<
  (typeof notifications)[Name]["params"]
>;

export type HostMethodName = keyof typeof hostMethods;
export type HostParams<Name extends HostMethodName> = z.output<(typeof hostMethods)[Name]["params"]>;
export type HostResult<Name extends HostMethodName> = z.output<(typeof hostMethods)[Name]["result"]>;
