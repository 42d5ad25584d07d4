import { z } from "zod";
import { Count, choice, Name, Scalar, Strings, unquote } from "./fields.ts";
import { requestOptions } from "./models.ts";

const oauthConfig = () =>
  z.object({
    clientId: Scalar.optional().describe("For a service that does not let clients register themselves."),
    clientSecret: Scalar.optional(),
    scope: z.string().optional(),
    callbackPort: Count.optional().describe("The port of http://127.0.0.1:PORT/callback."),
    grant: choice(["authorization_code", "client_credentials"]).optional(),
    privateKey: z.string().optional().describe("PKCS#8 PEM, in place of clientSecret."),
    algorithm: z.string().optional().describe("Of privateKey. RS256 by default."),
  });

export const mcpServerConfig = () =>
  z.object({
    name: Name,
    type: choice(["stdio", "sse", "streamable-http", "websocket"]).optional(),
    command: Name.optional(),
    args: z.array(Scalar).optional(),
    env: z.record(z.string(), Scalar).optional(),
    cwd: z.string().optional(),
    url: Name.optional(),
    apiKey: z.string().trim().optional().describe("Sent as a bearer token."),
    headers: z.record(z.string(), Scalar).optional(),
    oauth: oauthConfig().optional(),
    requestOptions: requestOptions().optional(),
    connectionTimeout: Count.optional().describe("Milliseconds that it may take to start."),
    timeout: z
      .preprocess(unquote, z.number().positive())
      .optional()
      .describe("Seconds that a call may be silent."),
    disabled: z.boolean().optional(),
    autoApprove: Strings.optional().describe("Tools that run without asking."),
  });
export type McpServerConfig = z.infer<ReturnType<typeof mcpServerConfig>>;
