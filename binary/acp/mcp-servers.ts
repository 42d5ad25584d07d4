import type * as acp from "@agentclientprotocol/sdk";

const record = (pairs: { name: string; value: string }[]): Record<string, string> =>
  Object.fromEntries(pairs.map(({ name, value }) => [name, value]));

/** An editor's MCP server, as `mcpServers` in the config would have it. */
export function serverConfig(server: acp.McpServer): Record<string, unknown> {
  if (!("url" in server))
    return { name: server.name, command: server.command, args: server.args, env: record(server.env) };

  const type = server.type === "http" ? "streamable-http" : "sse";
  return { name: server.name, type, url: server.url, headers: record(server.headers) };
}
