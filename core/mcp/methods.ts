import type { McpServer, mcpMethods } from "../../protocol/methods/mcp.ts";
import type { Call, Handlers } from "../api/handler.ts";
import { savePath } from "../config/sources.ts";
import { UserError } from "../errors.ts";
import { catchesText, parseRules, rulesFor } from "../permissions/rule.ts";
import { callAccess } from "./call-access.ts";
import { addServer, removeServer } from "./edit-servers.ts";
import { targetOf } from "./entry.ts";
import type { Server } from "./server.ts";
import { serverNamed } from "./servers.ts";
import type { Switches } from "./switches.ts";

const named = async (name: string, { core, session }: Call) =>
  (await core.mcp()).named(session.workspace, name);
const configOf = ({ core, session }: Call) => core.liveConfig(session.workspace);

export const handlers: Handlers<typeof mcpMethods> = {
  async "mcp/list"({ server: name, start, wait }, call) {
    const pool = await call.core.mcp();
    const { servers: all, warnings, untrusted } = await pool.of(call.session.workspace);
    const servers = name === undefined ? all : [serverNamed(all, name)];
    if (start) for (const server of servers) server.warmUp();
    if (wait) await Promise.allSettled(servers.map((server) => server.ready(call.signal)));

    const loaded = await configOf(call).get();
    const own = savePath(configOf(call).source());
    return {
      servers: servers.map((server) => describe(server, pool.switches, own)),
      warnings: [
        ...loaded.warnings.filter((warning) => warning.includes("mcpServers")),
        ...warnings,
        ...untrusted.map(
          (path) => `${path} is ignored until you trust this workspace. Review it with "axle trust".`,
        ),
      ],
    };
  },

  async "mcp/set"({ server: name, ...choice }, call) {
    const [pool, server] = [await call.core.mcp(), await named(name, call)];
    const { tool } = choice;
    if (tool === undefined && choice.autoApprove !== undefined) {
      throw new UserError(
        "usage",
        `Name the tool to approve. For all of them, allow "use_mcp_tool(${name}/*)" in the config.`,
      );
    }
    const isKnown = () => tool === undefined || server.catalog.tools.some((each) => each.name === tool);
    if (!isKnown()) await server.ready(call.signal);
    if (!isKnown()) throw new UserError("notFound", `The MCP server "${name}" has no tool "${tool}".`);

    pool.switches.set(server.entry, choice);
    if (!server.isOn) await server.stop();
    pool.announce();
    return {};
  },

  async "mcp/restart"({ server }, call) {
    await (await named(server, call)).restart();
    return {};
  },

  "mcp/logs": async ({ server }, call) => ({ text: await (await named(server, call)).log.text() }),

  async "mcp/call"({ server, tool, arguments: given }, call) {
    const { subject, ruleNames = [] } = callAccess(server, tool);
    const deny = parseRules((await configOf(call).get()).config.permissions.deny);
    const rule = ruleNames.flatMap((name) => rulesFor(deny, name)).find((each) => catchesText(each, subject));
    if (rule) throw new UserError("usage", `The deny rule ${rule.text} in the config forbids this call.`);
    return (await named(server, call)).callTool(tool, given, { signal: call.signal });
  },

  "mcp/signIn": async ({ server }, call) => ({ url: await (await named(server, call)).signIn(call.signal) }),

  async "mcp/signOut"({ server }, call) {
    await (await named(server, call)).signOut();
    return {};
  },

  "mcp/search": async (params, call) =>
    (await import("./registry.ts")).searchRegistry(await configOf(call).get(), params, call.signal),

  async "mcp/add"(params, call) {
    await addServer(configOf(call), params);
    return {};
  },

  async "mcp/remove"({ server: name }, call) {
    const pool = await call.core.mcp();
    const server = await named(name, call);
    const { source } = server.entry;
    if (source !== savePath(configOf(call).source())) {
      throw new UserError(
        "usage",
        `"${name}" comes from ${source}, which Axle does not write. Turn it off, or remove it there.`,
      );
    }
    await removeServer(configOf(call), name);
    await server.signOut();
    pool.switches.forget(server.entry);
    await server.close();
    return {};
  },

  async "mcp/attach"({ taskId, servers }, { core, session }) {
    const { workspace } = core.tasks.open(taskId);
    (await core.mcp()).attach(workspace, taskId, servers, session.signal);
    return {};
  },
};

function describe(server: Server, switches: Switches, ownConfig: string): McpServer {
  const { name, entry, state, catalog } = server;
  return {
    name,
    source: entry.source,
    target: server.hide(targetOf(entry.config)),
    state,
    error: state === "off" ? undefined : (server.error ?? server.notice),
    signedIn: server.isSignedIn,
    removable: entry.source === ownConfig,
    tools: catalog.tools.map(({ annotations, ...tool }) => ({
      ...tool,
      readOnly: annotations.readOnlyHint,
      enabled: switches.isOn(entry, tool.name),
      autoApprove: server.approves(tool.name),
    })),
    resources: catalog.resources.length,
    prompts: catalog.prompts.length,
  };
}
