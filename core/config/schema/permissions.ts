import { z } from "zod";
import { choice, Strings } from "./fields.ts";

export const PermissionsConfig = z.object({
  level: choice(["ask", "auto"]).default("ask"),
  allow: Strings.default([]),
  ask: Strings.default([]),
  deny: Strings.default([]),
});
export type PermissionsConfig = z.infer<typeof PermissionsConfig>;
