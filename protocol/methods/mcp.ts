import { z } from "zod";
import { Image } from "../items.ts";
import { method, Nothing, taskId } from "./method.ts";

const server = z.string();
const Json = z.record(z.string(), z.unknown());

const McpTool = z.object({
  name: z.string(),
  description: z.string(),
  inputSchema: Json,
  readOnly: z.boolean(),
  enabled: z.boolean(),
  autoApprove: z.boolean(),
});
export type McpTool = z.infer<typeof McpTool>;

const McpServer = z.object({
  name: z.string(),
  source: z.string().describe("The file that names it."),
  target: z.string().describe("Its command or address, with secrets hidden."),
  state: z.enum(["off", "idle", "starting", "ready", "signIn", "failed"]),
  error: z.string().optional(),
  signedIn: z.boolean(),
  removable: z.boolean(),
  tools: z.array(McpTool),
  resources: z.int(),
  prompts: z.int(),
});
export type McpServer = z.infer<typeof McpServer>;

const McpOffer = z.object({
  id: z.string().describe("Its name in the registry."),
  version: z.string(),
  description: z.string(),
  target: z.string().describe("What would run, or be contacted. Show it before `mcp/add`."),
  config: Json.optional().describe("Absent when Axle cannot install it."),
  inputs: z.array(z.object({ name: z.string(), description: z.string(), secret: z.boolean() })),
});
export type McpOffer = z.infer<typeof McpOffer>;

export const mcpMethods = {
  "mcp/list": method(
    "The workspace's MCP servers. `start` starts those that are on, and `wait` also waits for them.",
    { server: server.optional(), start: z.boolean().optional(), wait: z.boolean().optional() },
    z.object({ servers: z.array(McpServer), warnings: z.array(z.string()) }),
  ),
  "mcp/set": method(
    "Switches a server, or one of its tools. The choice is kept in Axle's home.",
    {
      server,
      tool: z.string().optional(),
      enabled: z.boolean().optional(),
      autoApprove: z.boolean().optional(),
    },
    Nothing,
  ),
  "mcp/restart": method("Stops a server and starts it again.", { server }, Nothing),
  "mcp/logs": method("The last lines that a server logged.", { server }, z.object({ text: z.string() })),
  "mcp/call": method(
    "Tries a tool for the user, outside any task. Deny rules hold.",
    { server, tool: z.string(), arguments: Json.default({}) },
    z.object({ text: z.string(), images: z.array(Image).optional(), failed: z.boolean().optional() }),
  ),
  "mcp/signIn": method(
    "Begins an OAuth sign-in. Open `url` in a browser on the core's machine; `mcp/changed` follows.",
    { server },
    z.object({ url: z.string() }),
  ),
  "mcp/signOut": method("Forgets a server's OAuth tokens.", { server }, Nothing),
  "mcp/search": method(
    "Searches the MCP registry by name.",
    { query: z.string().max(200), cursor: z.string().optional() },
    z.object({ offers: z.array(McpOffer), nextCursor: z.string().optional() }),
  ),
  "mcp/add": method(
    "Adds an entry to `mcpServers` in the user's config. `inputs` answer an offer's.",
    {
      config: Json,
      inputs: z.array(z.object({ name: z.string(), value: z.string(), secret: z.boolean() })).default([]),
    },
    Nothing,
  ),
  "mcp/remove": method("Removes a server from the user's config.", { server }, Nothing),
  "mcp/attach": method(
    "Gives a task servers of its own, written as in `mcpServers`, until this client goes or calls again.",
    { taskId, servers: z.array(Json).max(100) },
    Nothing,
  ),
};
