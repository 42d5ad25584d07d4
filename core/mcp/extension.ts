import type { Extension, Turn } from "../agent/extension.ts";
import type { Core } from "../core.ts";
import type { Tool } from "../tools/tool.ts";
import type { Server } from "./server.ts";
import { toolsOf } from "./tools.ts";

/** Loading the SDK takes the event loop for a while, so it waits until the request to the model has left. */
const START_DELAY_MS = 50;

/** The part that MCP servers take in a turn. */
export async function mcpExtension({ task, signal, warn }: Turn, core: Core): Promise<Extension> {
  const pool = await core.mcp();
  let servers: Server[] = [];
  let offered: { from: unknown[]; tools: Tool[] } = { from: [], tools: [] };
  const started = new Set<Server>();

  async function refresh(): Promise<void> {
    const found = await pool.of(task.workspace, task.id);
    servers = found.servers.filter(({ isOn }) => isOn);
    warn(found.warnings);
  }

  function tellTroubles(): void {
    for (const { name, error, notice } of servers) {
      warn([error, notice].flatMap((text) => (text ? `MCP server "${name}": ${text}` : [])));
    }
  }

  await refresh();
  return {
    secrets: servers.flatMap(({ entry }) => entry.secrets),

    tools() {
      const from = servers.flatMap((server) => [server, ...server.tools]);
      const isSame =
        from.length === offered.from.length && from.every((each, at) => each === offered.from[at]);
      if (!isSame) offered = { from, tools: toolsOf(servers) };
      return offered.tools;
    },

    async news() {
      await refresh();
      tellTroubles();
      return [];
    },

    beforeModel() {
      for (const server of servers.filter((each) => !started.has(each))) {
        started.add(server);
        setTimeout(() => server.warmUp(), START_DELAY_MS).unref();
      }
    },

    async beforeTool({ access, arguments: given }) {
      if (access.kind !== "external" || access.ruleNames?.[0] !== "use_mcp_tool") return undefined;
      // The user may have flipped a switch, or withdrawn their trust, while the model wrote the call.
      await refresh();
      // Plan mode goes by what the running server says of the tool, so the call is judged again once that is known.
      if (task.log.view.task.mode === "plan") {
        await servers.find(({ name }) => access.subject.startsWith(`${name}/`))?.ready(signal);
      }
      return { arguments: given };
    },

    // For the keys that came since the turn began, such as a new token.
    afterTool: (_, result) => ({
      ...result,
      text: servers.reduce((text, server) => server.hide(text), result.text),
    }),

    afterTurn: tellTroubles,
  };
}
