import { z } from "zod";
import { Count, Name } from "./fields.ts";

export const contextConfig = () =>
  z.object({
    provider: Name,
    name: z.string().optional(),
    params: z.record(z.string(), z.unknown()).default({}),
  });
export type ContextConfig = z.infer<ReturnType<typeof contextConfig>>;

export const docsConfig = () =>
  z.object({ name: Name, startUrl: Name, rootUrl: Name.optional(), maxDepth: Count.optional() });
export type DocsConfig = z.infer<ReturnType<typeof docsConfig>>;
