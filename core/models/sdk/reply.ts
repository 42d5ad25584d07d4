import type {
  LanguageModelV4StreamPart,
  LanguageModelV4Usage,
  SharedV4ProviderMetadata,
} from "@ai-sdk/provider";
import { callIdKeeper } from "../call-ids.ts";
import { asObject } from "../json.ts";
import type { AssistantMessage, Finish, Message, TokenCounts } from "../model.ts";
import { checkReplySize } from "../reply-limit.ts";
import type { Delta } from "../think-tags.ts";

type Part = AssistantMessage["parts"][number];
export type Ending = Extract<LanguageModelV4StreamPart, { type: "finish" }>;

/** Builds one reply from the parts of an @ai-sdk stream. Blocks keep their order, since signatures depend on it. */
export class SdkReply {
  readonly #parts: Part[] = [];
  readonly #open = new Map<string, Part>();
  #characters = 0;
  #calls = 0;

  /** Returns what is to be shown. */
  push(piece: LanguageModelV4StreamPart): Delta | undefined {
    switch (piece.type) {
      case "text-start":
      case "text-delta":
      case "text-end":
      case "reasoning-start":
      case "reasoning-delta":
      case "reasoning-end": {
        const type = piece.type.startsWith("text") ? "text" : "reasoning";
        const key = `${type} ${piece.id}`;
        if (piece.type.endsWith("start")) this.#open.delete(key);
        const part = this.#part(key, { type, text: "" }, piece.providerMetadata);
        const text = "delta" in piece ? piece.delta : "";
        part.text += text;
        this.#count(text.length + 1);
        return text ? { type, text } : undefined;
      }
      case "tool-input-start":
        this.#call(piece.id, piece.providerMetadata).name = piece.toolName;
        return undefined;
      case "tool-input-delta":
        this.#call(piece.id, piece.providerMetadata).arguments += piece.delta;
        this.#count(piece.delta.length);
        return undefined;
      case "tool-call": {
        const whole = { name: piece.toolName, arguments: piece.input };
        Object.assign(this.#call(piece.toolCallId, piece.providerMetadata), whole);
        this.#open.delete(`call ${piece.toolCallId}`);
        return undefined;
      }
      default:
        return undefined;
    }
  }

  finish({ finishReason, usage }: Ending, vendor: string, history: readonly Message[]): Finish {
    const { unified } = finishReason;
    const reason = unified === "length" ? "length" : unified === "content-filter" ? "filter" : "stop";
    const keepId = callIdKeeper(history);

    const parts = this.#parts.flatMap((part): Part[] => {
      if (part.type === "text") return part.text ? [part] : [];
      // A thought with no words may still carry a signature.
      if (part.type === "reasoning") return part.text || part.vendorData ? [part] : [];
      const written = part.arguments.trim() === "" && reason === "stop" ? "{}" : part.arguments;
      return [{ ...part, id: keepId(part.id), arguments: written }];
    });
    return { type: "finish", message: { role: "assistant", parts, vendor }, reason, tokens: tokensOf(usage) };
  }

  #call(id: string, metadata: SharedV4ProviderMetadata | undefined): Extract<Part, { type: "tool-call" }> {
    if (!this.#open.has(`call ${id}`)) checkReplySize(this.#characters, ++this.#calls);
    return this.#part(`call ${id}`, { type: "tool-call", id, name: "", arguments: "" }, metadata);
  }

  #part<Kind extends Part>(key: string, blank: Kind, metadata: SharedV4ProviderMetadata = {}): Kind {
    if (!this.#open.has(key)) {
      this.#open.set(key, blank);
      this.#parts.push(blank);
    }
    const part = this.#open.get(key) as Kind;
    for (const [name, fields] of Object.entries(metadata)) {
      const given = Object.entries(fields).filter(([, value]) => value != null);
      const merged = { ...asObject(part.vendorData?.[name]), ...Object.fromEntries(given) };
      if (given.length > 0) part.vendorData = { ...part.vendorData, [name]: merged };
    }
    return part;
  }

  #count(characters: number): void {
    this.#characters += characters;
    checkReplySize(this.#characters, this.#calls);
  }
}

function tokensOf({ inputTokens, outputTokens }: LanguageModelV4Usage): TokenCounts | undefined {
  // No prompt has zero tokens: some packages write that for a count that never came.
  if (!inputTokens.total) return undefined;
  return {
    input: inputTokens.total,
    output: outputTokens.total ?? 0,
    cacheRead: inputTokens.cacheRead ?? 0,
    cacheWrite: inputTokens.cacheWrite ?? 0,
  };
}
