import { mcpMethods } from "../../protocol/methods/mcp.ts";
import type { Call, Handlers } from "./handler.ts";

type Name = keyof typeof mcpMethods;

const lazily = (name: Name) => async (params: never, call: Call) =>
  (await import("../mcp/methods.ts")).handlers[name](params, call);

/** They are in `core/mcp/methods.ts`, which a run with no server never loads. */
export const mcpHandlers = Object.fromEntries(
  (Object.keys(mcpMethods) as Name[]).map((name) => [name, lazily(name)]),
) as Handlers<typeof mcpMethods>;
