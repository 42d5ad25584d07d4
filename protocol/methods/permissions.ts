import { z } from "zod";
import { method, Nothing } from "./method.ts";

export const WorkspaceTrust = z
  .object({
    root: z.string(),
    status: z
      .enum(["unneeded", "undecided", "trusted", "declined"])
      .describe("Ask the user when it is `undecided`."),
    fingerprint: z.string(),
    wants: z.array(
      z.object({
        path: z.string(),
        purpose: z.string(),
        text: z.string(),
        changed: z.boolean().describe("It is new or different since the user last answered."),
      }),
    ),
  })
  .meta({ id: "WorkspaceTrust" });
export type WorkspaceTrust = z.infer<typeof WorkspaceTrust>;

export const permissionMethods = {
  "trust/read": method("What the workspace wants to run or change, and whether it may.", {}, WorkspaceTrust),
  "trust/answer": method(
    "Trusts the workspace or declines to. Trusting fails if `fingerprint` is no longer that of `trust/read`.",
    { trusted: z.boolean(), fingerprint: z.string() },
    WorkspaceTrust,
  ),
  "permissions/read": method(
    'The configured level, whether there is a sandbox, and the rules that "always" saved for this workspace.',
    {},
    z.object({
      level: z.enum(["ask", "auto"]),
      noSandbox: z.string().optional().describe("Why commands cannot be sandboxed here."),
      saved: z.array(z.string()),
    }),
  ),
  "permissions/forget": method("Removes a saved rule.", { rule: z.string() }, Nothing),
};
