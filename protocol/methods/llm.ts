import { z } from "zod";
import { Usage } from "../events.ts";
import { Image } from "../items.ts";
import { method, Nothing } from "./method.ts";

const images = z.array(Image).optional();
const Json = z.record(z.string(), z.unknown());

export const llmMethods = {
  "llm/streamChat": method(
    "One answer, with no task and no tools. It streams as `llm/delta`, and cancelling the request stops it.",
    {
      model: z.string().optional().describe("By default the first chat model."),
      role: z
        .enum(["edit", "apply", "summarize"])
        .optional()
        .describe("Takes that role's model, if one is set."),
      messages: z
        .array(z.object({ role: z.enum(["system", "user", "assistant"]), content: z.string(), images }))
        .min(1),
      streamId: z.string().optional().describe("Comes back in each delta, to tell answers apart."),
    },
    z.object({
      text: z.string(),
      reasoning: z.string(),
      model: z.string().describe("The one that answered, which may be a fallback."),
      finish: z.enum(["stop", "length", "filter"]),
      usage: Usage,
    }),
  ),
};

export const LlmDelta = z.object({
  streamId: z.string().optional(),
  type: z
    .enum(["text", "reasoning", "retry"])
    .describe("`retry` voids all before it, and its text says why."),
  text: z.string(),
});

const ChatPart = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("text"), text: z.string(), images }),
    z.object({ type: z.literal("call"), id: z.string(), name: z.string(), input: Json }),
    z.object({ type: z.literal("result"), id: z.string(), text: z.string(), images }),
  ])
  .meta({ id: "ChatPart" });
export type ChatPart = z.infer<typeof ChatPart>;

/** How the core uses an editor's own language models. */
export const hostModelMethods = {
  "host/listModels": method(
    "The editor's language models.",
    {},
    z.object({
      models: z.array(z.object({ id: z.string(), family: z.string(), contextLength: z.number() })),
    }),
  ),
  "host/startChat": method(
    "Sends a request to one of the editor's models, and returns at once.",
    {
      chatId: z.string(),
      model: z.string(),
      messages: z.array(z.object({ role: z.enum(["user", "assistant"]), parts: z.array(ChatPart) })),
      tools: z.array(z.object({ name: z.string(), description: z.string(), parameters: Json })),
    },
    Nothing,
  ),
  "host/readChat": method(
    "Waits for the next piece of the answer. There is none after the last.",
    { chatId: z.string() },
    z.object({ part: ChatPart.optional() }),
  ),
  "host/endChat": method(
    "Forgets a request, and stops it if it still runs.",
    { chatId: z.string() },
    Nothing,
  ),
};
