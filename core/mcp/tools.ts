import { z } from "zod";
import { defineTool, type Tool, text } from "../tools/tool.ts";
import { callAccess, nativeName } from "./call-access.ts";
import type { ServerTool } from "./catalog.ts";
import { lookUp } from "./look-up.ts";
import type { Server } from "./server.ts";
import { serverNamed } from "./servers.ts";

/** Up to this many tools, and bytes of them, are offered in full. */
const MAX_NATIVE = 20;
const MAX_NATIVE_BYTES = 16_000;
const MAX_INDEX_BYTES = 1500;
const MAX_DESCRIPTION_LENGTH = 1024;

const Arguments = z.record(z.string(), z.unknown());

/** What the model is offered for these servers. */
export function toolsOf(servers: readonly Server[]): Tool[] {
  if (servers.length === 0) return [];
  const all = servers.flatMap((server) => server.tools.map((tool) => ({ server, tool })));
  const isFew =
    all.length <= MAX_NATIVE &&
    Buffer.byteLength(JSON.stringify(all.map(({ tool }) => tool))) <= MAX_NATIVE_BYTES;
  const isShown = (tool: ServerTool) => isFew && isPlainObject(tool.inputSchema);

  return [
    useTool(servers, indexOf(servers, isShown)),
    accessResource(servers),
    findTools(servers),
    ...all.map(({ server, tool }) => nativeTool(server, tool, isShown(tool))),
  ];
}

function useTool(servers: readonly Server[], index: string): Tool {
  return defineTool({
    name: "use_mcp_tool",
    description: `Call a tool of an MCP server. Get its arguments from find_mcp_tools first. Servers:\n${index}`,
    input: z.object({ server_name: z.string(), tool_name: z.string(), arguments: Arguments.default({}) }),
    parameters: {
      type: "object",
      properties: {
        server_name: { type: "string" },
        tool_name: { type: "string" },
        arguments: { type: "object" },
      },
      required: ["server_name", "tool_name"],
    },
    access: ({ server_name, tool_name }) =>
      callAccess(
        server_name,
        tool_name,
        servers.find(({ name }) => name === server_name),
      ),
    run: async (input, scope) =>
      serverNamed(servers, input.server_name).callTool(input.tool_name, input.arguments, scope),
  });
}

function accessResource(servers: readonly Server[]): Tool {
  return defineTool({
    name: "access_mcp_resource",
    description: "Read a resource of an MCP server.",
    input: z.object({ server_name: z.string(), uri: z.string() }),
    access: ({ server_name, uri }) => ({
      kind: "external",
      subject: `${server_name}/${uri}`,
      readOnly: true,
    }),
    run: async ({ server_name, uri }, scope) => serverNamed(servers, server_name).readResource(uri, scope),
  });
}

function findTools(servers: readonly Server[]): Tool {
  return defineTool({
    name: "find_mcp_tools",
    description:
      "Look up MCP tools, with their arguments, and resources. Give a name or keywords, or none to list all.",
    input: z.object({ query: z.string().optional(), server_name: z.string().optional() }),
    access: () => ({ kind: "none" }),
    subject: ({ query, server_name }) => [server_name, query].filter(Boolean).join(": "),
    async run({ query = "", server_name }, { signal }) {
      return text(await lookUp(server_name ? [serverNamed(servers, server_name)] : servers, query, signal));
    },
  });
}

function nativeTool(server: Server, { name, description, inputSchema }: ServerTool, isShown: boolean): Tool {
  const { $schema: _, ...schema } = isPlainObject(inputSchema) ? inputSchema : {};
  return defineTool({
    name: nativeName(server.name, name),
    description: description.slice(0, MAX_DESCRIPTION_LENGTH).toWellFormed() || name,
    input: Arguments,
    parameters: { properties: {}, ...schema, type: "object" },
    deferred: isShown ? undefined : "",
    access: () => callAccess(server.name, name, server),
    run: (input, scope) => server.callTool(name, input, scope),
  });
}

/** Vendors refuse the whole request if one tool's schema is anything else at its top. */
function isPlainObject(schema: Record<string, unknown>): boolean {
  return (
    (schema.type ?? "object") === "object" &&
    !["anyOf", "oneOf", "allOf", "not", "$ref"].some((key) => key in schema)
  );
}

/** The servers, with as many names of the tools that are not shown in full as there is room for. */
function indexOf(servers: readonly Server[], isShown: (tool: ServerTool) => boolean): string {
  const share = MAX_INDEX_BYTES / servers.length;
  const lines = servers.map((server) => {
    const names = server.tools.filter((tool) => !isShown(tool)).map(({ name }) => name);
    return names.length > 0
      ? `${server.name}: ${within(names, ", ", share - server.name.length - 16)}`
      : server.name;
  });
  return within(lines, "\n", MAX_INDEX_BYTES);
}

function within(parts: string[], separator: string, bytes: number): string {
  let used = 0;
  const kept = parts.filter((part) => {
    used += Buffer.byteLength(JSON.stringify(part));
    return used <= bytes;
  });
  return [...kept, ...(kept.length < parts.length ? [`${parts.length - kept.length} more`] : [])].join(
    separator,
  );
}
