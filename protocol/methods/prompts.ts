import { z } from "zod";
import { method } from "./method.ts";

export const PromptInfo = z
  .object({
    name: z.string().describe("What the user types after `/`."),
    description: z.string(),
    hint: z.string().optional().describe("What may follow the name."),
  })
  .meta({ id: "PromptInfo" });
export type PromptInfo = z.infer<typeof PromptInfo>;

export const promptMethods = {
  "prompt/list": method(
    "The `/` commands that the core expands. To run one, send `/name text` in `turn/start`.",
    {},
    z.object({ prompts: z.array(PromptInfo) }),
  ),
};
