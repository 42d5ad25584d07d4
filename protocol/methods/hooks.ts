import { z } from "zod";
import { HOOK_EVENTS } from "../hook-events.ts";
import { method, Nothing } from "./method.ts";

const event = z.enum(HOOK_EVENTS);
const scope = z.enum(["global", "workspace"]);

export const HookInfo = z
  .object({
    path: z.string(),
    event,
    scope,
    enabled: z.boolean(),
    problem: z.string().optional().describe("Why it does not run, even when it is enabled."),
  })
  .meta({ id: "HookInfo" });
export type HookInfo = z.infer<typeof HookInfo>;

export const hookMethods = {
  "hook/list": method(
    "The hooks, in the order in which they run.",
    {},
    z.object({ hooks: z.array(HookInfo) }),
  ),
  "hook/create": method(
    "Writes a hook that does nothing yet.",
    { event, scope },
    z.object({ path: z.string() }),
  ),
  "hook/switch": method(
    "Switches a hook on or off. Its file is not changed.",
    { path: z.string(), enabled: z.boolean() },
    Nothing,
  ),
};
