import { z } from "zod";
import { method, Nothing } from "./method.ts";

export const LocalModel = z.object({
  id: z.string(),
  title: z.string(),
  note: z.string(),
  bytes: z.number().describe("The size of the download, roughly."),
  fits: z.boolean().describe("Whether the core's machine has the memory for it."),
  state: z.enum(["absent", "partial", "ready"]),
  inUse: z.boolean().describe("Whether it is in the config and can run."),
});
export type LocalModel = z.infer<typeof LocalModel>;

export const LocalModelProgress = z.object({
  model: z.string(),
  stage: z.enum(["runtime", "download", "verify"]),
  done: z.number(),
  total: z.number().describe("Bytes, or 0 when it is not known."),
});
export type LocalModelProgress = z.infer<typeof LocalModelProgress>;

export const localModelMethods = {
  "localModel/list": method(
    "The models that Axle offers to run itself, smallest first. Uses no network.",
    {},
    z.object({ models: z.array(LocalModel), memory: z.number(), hasRuntime: z.boolean() }),
  ),
  "localModel/pull": method(
    "Installs the runtime, downloads the model and adds it to the config. Ask the user first. A cancel keeps what has come.",
    { model: z.string().min(1).describe("An offered model's id, or the path of a GGUF file.") },
    z.object({ name: z.string().describe("Its name in the config.") }),
  ),
  "localModel/remove": method(
    "Deletes an offered model's download, and its entry in the config.",
    { model: z.string() },
    Nothing,
  ),
};
