import { z } from "zod";
import { method } from "./method.ts";

export const ModelInfo = z.object({
  name: z.string(),
  provider: z.string(),
  model: z.string(),
  roles: z.array(z.string()),
});
export type ModelInfo = z.infer<typeof ModelInfo>;

export const configMethods = {
  "model/list": method(
    "The models of the session's workspace, in order. Ask again on `config/changed`.",
    {},
    z.object({ models: z.array(ModelInfo), defaultModel: z.string().optional() }),
  ),
};
