import { McpError } from "@modelcontextprotocol/sdk/types.js";
import { messageOf } from "../../errors.ts";

/** The HTTP status that a transport's error carries, or 0. */
export function statusOf(error: unknown): number {
  const { code } = Object(error);
  return !(error instanceof McpError) && typeof code === "number" && code >= 300 ? code : 0;
}

/** An error of the SDK's, as a sentence about the server. */
export function explain(error: unknown): string {
  const status = statusOf(error);
  if (status === 401 || status === 403)
    return `It refused access (HTTP ${status}). Check its key and headers.`;
  if (error instanceof SyntaxError || Object(error).name?.endsWith("ZodError"))
    return "Its answer is not MCP.";
  const message = messageOf(error).replace(
    /^(MCP error -?\d+: |Streamable HTTP error: |Error POSTing to endpoint: )+/,
    "",
  );
  if (!status) return message;
  return `It answered HTTP ${status}. ${message.includes("<") ? 'Check its "url".' : message}`;
}
