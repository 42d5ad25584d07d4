import { usesMcp } from "../mcp/in-use.ts";
import type { PromptCommand, PromptScope } from "./command.ts";

/** It is asked each time `/` is typed or sent. If it fails, the other sources' commands are still offered. */
export type PromptSource = (scope: PromptScope) => Promise<PromptCommand[]>;

/** One lazy line each. Of two commands with one name, the earlier is offered. */
export const promptSources: PromptSource[] = [
  async ({ config }) => (await import("./configured.ts")).configuredCommands(config.config),
  async (scope) => (await import("../rules/commands.ts")).ruleCommands(scope),
  async () => (await import("./built-in.ts")).builtInCommands,
  async (scope) => (await import("../plugins/commands.ts")).pluginCommands(scope),
  async (scope) =>
    usesMcp(scope.core, scope.workspace, scope.config.config)
      ? (await import("../mcp/prompts.ts")).promptCommands(scope)
      : [],
];
