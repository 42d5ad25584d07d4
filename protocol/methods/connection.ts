import { z } from "zod";
import { method } from "./method.ts";

export const connectionMethods = {
  initialize: method(
    "Opens the session. Only `ping` may come before it.",
    {
      protocolVersion: z.int(),
      client: z.object({ name: z.string() }),
      workspaceRoots: z.array(z.string()).describe("Absolute folders. With none, the core's own are used."),
      capabilities: z
        .object({ host: z.array(z.string()).optional().describe("The `host/*` methods that it answers.") })
        .optional(),
      token: z.string().optional().describe("Needed on TCP and on a core's private socket."),
    },
    z.object({ protocolVersion: z.int(), version: z.string(), workspaceRoots: z.array(z.string()) }),
  ),
  ping: method("Checks that the core answers.", {}, z.literal("pong")),
};
