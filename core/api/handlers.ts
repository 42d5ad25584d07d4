import type { methods } from "../../protocol/methods.ts";
import { channelHandlers } from "./channels.ts";
import { checkpointHandlers } from "./checkpoints.ts";
import { commandHandlers } from "./commands.ts";
import { compactionHandlers } from "./compaction.ts";
import { completionHandlers } from "./completion.ts";
import { configHandlers } from "./config.ts";
import { connectionHandlers } from "./connection.ts";
import { contextHandlers } from "./context.ts";
import { diffHandlers } from "./diffs.ts";
import type { Handlers } from "./handler.ts";
import { hookHandlers } from "./hooks.ts";
import { indexHandlers } from "./index.ts";
import { inlineEditHandlers } from "./inline-edit.ts";
import { llmHandlers } from "./llm.ts";
import { localModelHandlers } from "./local-models.ts";
import { mcpHandlers } from "./mcp.ts";
import { permissionHandlers } from "./permissions.ts";
import { pluginHandlers } from "./plugins.ts";
import { promptHandlers } from "./prompts.ts";
import { ruleHandlers } from "./rules.ts";
import { taskHandlers } from "./tasks.ts";
import { turnHandlers } from "./turns.ts";

export const handlers: Handlers<typeof methods> = {
  ...connectionHandlers,
  ...taskHandlers,
  ...turnHandlers,
  ...permissionHandlers,
  ...ruleHandlers,
  ...hookHandlers,
  ...compactionHandlers,
  ...checkpointHandlers,
  ...commandHandlers,
  ...contextHandlers,
  ...promptHandlers,
  ...diffHandlers,
  ...configHandlers,
  ...localModelHandlers,
  ...indexHandlers,
  ...completionHandlers,
  ...inlineEditHandlers,
  ...pluginHandlers,
  ...mcpHandlers,
  ...llmHandlers,
  ...channelHandlers,
};
