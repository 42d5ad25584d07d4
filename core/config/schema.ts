import { z } from "zod";
import { completionConfig } from "./schema/completion.ts";
import { contextConfig, docsConfig } from "./schema/context.ts";
import { listOf, optionalBlock, WebAddress } from "./schema/fields.ts";
import { hooksConfig, promptConfig, ruleConfig } from "./schema/instructions.ts";
import { mcpServerConfig } from "./schema/mcp.ts";
import { ModelConfig, requestOptions } from "./schema/models.ts";
import { ModesConfig } from "./schema/modes.ts";
import { limitsConfig, PermissionsConfig, sandboxConfig } from "./schema/permissions.ts";

export { ModelConfig, type RequestOptions } from "./schema/models.ts";
export { PermissionsConfig };

/** The keys and indexes that lead to a value in the config. */
export type KeyPath = readonly PropertyKey[];

/** Each subject has a file in `schema/`. Warnings of unknown keys and the JSON Schema follow from it. */
export const Config = z.object({
  models: z.array(ModelConfig).default([]),
  /** For all traffic. A model's own `requestOptions` go over them. */
  requestOptions: optionalBlock(requestOptions),
  modes: ModesConfig.optional(),
  permissions: PermissionsConfig.prefault({}),
  sandbox: z.lazy(sandboxConfig).default({ network: false, writable: [] }),
  limits: z.lazy(limitsConfig).default({ turn: {}, task: {} }),
  completion: z.lazy(completionConfig).optional(),
  rules: listOf(ruleConfig),
  language: z.string().max(100).optional().describe("The language in which the agent writes to you."),
  hooks: optionalBlock(hooksConfig),
  prompts: listOf(promptConfig),
  context: listOf(contextConfig),
  docs: listOf(docsConfig),
  mcpServers: listOf(mcpServerConfig),
  /** Searched in place of the public MCP registry. */
  mcpRegistry: WebAddress.optional(),
});
export type Config = z.infer<typeof Config>;

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
