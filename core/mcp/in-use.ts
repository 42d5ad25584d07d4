import type { Config } from "../config/schema.ts";
import type { Core } from "../core.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { serverPlaces } from "./files.ts";

/** Whether there may be a server, told without loading anything more. */
export function usesMcp(core: Core, { root }: Workspace, config: Config): boolean {
  if (core.hasMcp || config.mcpServers.length > 0) return true;
  return serverPlaces({ workspaceRoot: root, continueHome: core.options.continueHome }).length > 0;
}
