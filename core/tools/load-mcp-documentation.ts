import { z } from "zod";
import { defineTool, text } from "./tool.ts";

export const loadMcpDocumentation = defineTool({
  name: "load_mcp_documentation",
  description: "Read how to write an MCP server and add it to Axle.",
  deferred: "write or add an MCP server",
  input: z.object({}),
  access: () => ({ kind: "none" }),
  run: async () => text((await import("../mcp/server-guide.ts")).SERVER_GUIDE),
});
