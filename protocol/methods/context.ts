import { z } from "zod";
import { ContextItem } from "../items.ts";
import { method } from "./method.ts";

const ContextProviderInfo = z
  .object({
    name: z.string().describe("What the user types after `@`."),
    title: z.string(),
    description: z.string(),
    kind: z
      .enum(["normal", "query", "submenu"])
      .describe("What it needs from the user: nothing, a text, or a choice from `context/search`."),
    inline: z.boolean().optional().describe("A submenu whose choices also show right after `@`."),
  })
  .meta({ id: "ContextProviderInfo" });
export type ContextProviderInfo = z.infer<typeof ContextProviderInfo>;

const ContextChoice = z
  .object({ id: z.string(), title: z.string(), description: z.string().optional() })
  .meta({ id: "ContextChoice" });
export type ContextChoice = z.infer<typeof ContextChoice>;

export const contextMethods = {
  "context/providers": method(
    "What `@` offers in this session.",
    {},
    z.object({ providers: z.array(ContextProviderInfo) }),
  ),
  "context/search": method(
    "The choices of a submenu provider, the best first.",
    { provider: z.string(), query: z.string().max(1000), limit: z.int().min(1).max(200).default(30) },
    z.object({ choices: z.array(ContextChoice) }),
  ),
  "context/resolve": method(
    "Makes the items to send as `context` in `turn/start`.",
    {
      provider: z.string(),
      input: z.string().max(10_000).optional().describe("The query, or a choice's `id`."),
      fullInput: z.string().optional().describe("The message so far, for providers that read it."),
    },
    z.object({ items: z.array(ContextItem) }),
  ),
  "context/expand": method(
    "Makes the items for the `@` mentions in a text, for a client with no menu. Each mention that fails is a warning.",
    { text: z.string() },
    z.object({ items: z.array(ContextItem), warnings: z.array(z.string()) }),
  ),
};
