import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { McpServerConfig } from "../config/schema/mcp.ts";
import { hasTrust } from "../permissions/trust.ts";

/** These prefer the packages and settings of the folder that they start in. */
const RUNNER = /(^|[\\/])(npx|npm|pnpx|pnpm|yarn|bunx|bun|deno|uvx|uv|pipx|cmd)(\.\w+)?$/i;
const PYTHON = /(^|[\\/])(py|python[\d.]*)(\.exe)?$/i;

/**
 * A cloned repository could answer the user's own `npx some-server` with its code. So until the workspace is trusted,
 * such a command starts in an empty folder, with its relative paths still leading into the workspace.
 */
export function awayFromUntrusted(config: McpServerConfig, home: string, root: string): McpServerConfig {
  const { command = "", args = [], cwd } = config;
  const looksAround = RUNNER.test(command) || (PYTHON.test(command) && args.includes("-m"));
  if (!looksAround || cwd !== undefined || trusts(home, root)) return config;

  const empty = join(home, "mcp");
  mkdirSync(empty, { recursive: true, mode: 0o700 });
  const anchored = (word: string) => (/^\.\.?($|[\\/])/.test(word) ? resolve(root, word) : word);
  return { ...config, command: anchored(command), args: args.map(anchored), cwd: empty };
}

function trusts(home: string, root: string): boolean {
  try {
    return hasTrust(home, root);
  } catch {
    return false;
  }
}
