import { z } from "zod";
import { Count, choice, Name, Scalar } from "./fields.ts";
import { requestOptions } from "./models.ts";

export const mcpServerConfig = () =>
  z.object({
    name: Name,
    type: choice(["stdio", "sse", "streamable-http"]).optional(),
    command: Name.optional(),
    args: z.array(Scalar).optional(),
    env: z.record(z.string(), Scalar).optional(),
    cwd: z.string().optional(),
    url: Name.optional(),
    apiKey: z.string().trim().optional(),
    requestOptions: requestOptions().optional(),
    connectionTimeout: Count.optional().describe("Milliseconds."),
  });
export type McpServerConfig = z.infer<ReturnType<typeof mcpServerConfig>>;
