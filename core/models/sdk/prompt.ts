import type {
  LanguageModelV4FilePart,
  LanguageModelV4Message,
  LanguageModelV4ToolResultOutput,
  SharedV4ProviderOptions,
} from "@ai-sdk/provider";
import type { Image } from "../../../protocol/items.ts";
import { IMAGE_LEFT_OUT } from "../abilities.ts";
import { COMMON_ID, idInForm } from "../call-ids.ts";
import { parseObject } from "../json.ts";
import type { AssistantMessage, ModelRequest, ToolMessage, UserMessage } from "../model.ts";

type ContentOf<Role> = Extract<LanguageModelV4Message, { role: Role }>["content"];

export interface PromptRules {
  /** Whose signatures and encrypted thoughts may go back. */
  isOwn(message: AssistantMessage): boolean;
  seesImages: boolean;
  cache?: { system: boolean; conversation: boolean; mark: SharedV4ProviderOptions };
}

/** A request in the form that the @ai-sdk packages take. */
export function promptOf({ system, messages }: ModelRequest, rules: PromptRules): LanguageModelV4Message[] {
  const prompt: LanguageModelV4Message[] = [];
  const ids = new Map<string, string>();

  for (const message of messages) {
    if (message.role === "user") {
      prompt.push({ role: "user", content: userContent(message, rules.seesImages) });
    } else if (message.role === "assistant") {
      const content = assistantContent(message, rules.isOwn(message), ids);
      if (content.some(({ type }) => type !== "reasoning")) prompt.push({ role: "assistant", content });
    } else {
      const result = {
        type: "tool-result" as const,
        toolCallId: ids.get(message.callId) ?? message.callId,
        toolName: toolNameOf(message.name),
        output: outputOf(message, rules.seesImages),
      };
      // Gemini wants all results of one reply in one message.
      const last = prompt.at(-1);
      if (last?.role === "tool") last.content.push(result);
      else prompt.push({ role: "tool", content: [result] });
    }
  }

  const { cache } = rules;
  if (cache?.conversation) {
    // The cache is searched only twenty blocks back from a mark, so the end of the last request keeps its own.
    const lastReply = prompt.findLastIndex(({ role }) => role === "assistant");
    for (const message of [prompt.at(-1), prompt[lastReply - 1]]) {
      if (message) message.providerOptions = cache.mark;
    }
  }
  if (!system) return prompt;
  return [
    { role: "system", content: system, providerOptions: cache?.system ? cache.mark : undefined },
    ...prompt,
  ];
}

function userContent({ text, images = [] }: UserMessage, seesImages: boolean): ContentOf<"user"> {
  const files = seesImages ? images.map(fileOf) : [];
  const words = withImageNote(text, images.length - files.length);
  // A blank block of text is refused.
  if (words.trim() === "") return files.length > 0 ? files : [{ type: "text", text: "(empty)" }];
  return [{ type: "text", text: words }, ...files];
}

function assistantContent(
  { parts }: AssistantMessage,
  isOwn: boolean,
  ids: Map<string, string>,
): ContentOf<"assistant"> {
  return parts.flatMap((part): ContentOf<"assistant"> => {
    const providerOptions = isOwn ? (part.vendorData as SharedV4ProviderOptions | undefined) : undefined;
    switch (part.type) {
      case "reasoning":
        return isOwn ? [{ type: "reasoning", text: part.text, providerOptions }] : [];
      case "text":
        return part.text.trim() ? [{ type: "text", text: part.text.toWellFormed(), providerOptions }] : [];
      default: {
        const toolCallId = isOwn ? part.id : idInForm(part.id, COMMON_ID);
        ids.set(part.id, toolCallId);
        const input = parseObject(part.arguments) ?? {};
        return [{ type: "tool-call", toolCallId, toolName: toolNameOf(part.name), input, providerOptions }];
      }
    }
  });
}

function outputOf(
  { text, failed, images = [] }: ToolMessage,
  seesImages: boolean,
): LanguageModelV4ToolResultOutput {
  const files = seesImages ? images.map(fileOf) : [];
  const words = withImageNote(text, images.length - files.length);
  const value = words.trim() ? words : "(no output)";
  if (files.length > 0) return { type: "content", value: [{ type: "text", text: value }, ...files] };
  return { type: failed ? "error-text" : "text", value };
}

function withImageNote(text: string, leftOut: number): string {
  return (leftOut > 0 ? `${text}\n${IMAGE_LEFT_OUT}` : text).toWellFormed();
}

function fileOf({ mediaType, data }: Image): LanguageModelV4FilePart {
  return { type: "file", mediaType, data: { type: "data", data } };
}

/** A name that a model once made up must not fail every later request. */
function toolNameOf(name: string): string {
  return name.replace(/[^\w-]/g, "_").slice(0, 64) || "unnamed";
}
