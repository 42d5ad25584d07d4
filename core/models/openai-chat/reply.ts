import { callIdKeeper } from "../call-ids.ts";
import { asNumber, asObject, asObjects, asText, type JsonObject } from "../json.ts";
import type { AssistantMessage, Finish, Message, TokenCounts } from "../model.ts";
import { checkReplySize } from "../reply-limit.ts";
import { type Delta, ThinkTags } from "../think-tags.ts";
import { CallAssembler } from "./call-assembler.ts";
import { SignedThoughts } from "./signed-thoughts.ts";

const REASONS = new Map<string, Finish["reason"]>([
  ["length", "length"],
  ["model_length", "length"],
  ["max_tokens", "length"],
  ["content_filter", "filter"],
]);

/** Builds one reply from the chunks of a stream, or from a whole completion. */
export class Reply {
  /** As the server gave it. Empty until the reply is complete. */
  finishReason = "";
  readonly #thinkTags = new ThinkTags();
  readonly #calls = new CallAssembler();
  readonly #said = { text: "", reasoning: "" };
  readonly #signed = new SignedThoughts();
  #reasoningField: string | undefined;
  #usage: JsonObject | undefined;
  #characters = 0;
  #isFree = false;

  push(chunk: JsonObject): Delta[] {
    this.#usage = asObject(chunk.usage) ?? asObject(asObject(chunk.x_groq)?.usage) ?? this.#usage;
    // By these llama.cpp and Ollama show who they are, under whatever provider the config has them.
    this.#isFree ||=
      asObject(chunk.timings)?.predicted_n !== undefined || chunk.system_fingerprint === "fp_ollama";
    const [choice] = asObjects(chunk.choices);
    this.finishReason = asText(choice?.finish_reason) || this.finishReason;
    const delta = asObject(choice?.delta) ?? asObject(choice?.message);
    if (!delta) return [];

    const isWhole = delta === choice?.message;
    for (const [index, piece] of asObjects(delta.tool_calls).entries()) {
      this.#count(this.#calls.push(isWhole ? { ...piece, index } : piece));
    }
    if (delta.reasoning_details || delta.thinking_blocks) this.#count(this.#signed.push(delta));
    return this.#record([...this.#reasoningIn(delta), ...this.#contentIn(delta)]);
  }

  /** The text that was held back in case it began a tag. */
  flush(): Delta[] {
    return this.#record(this.#thinkTags.end());
  }

  finish(vendor: string, history: readonly Message[]): Finish {
    const { text, reasoning } = this.#said;
    const reason = REASONS.get(this.finishReason) ?? "stop";
    const [details, blocks] = [this.#signed.details, this.#signed.blocks].map((list) =>
      list.length > 0 ? list : undefined,
    );
    const parts: AssistantMessage["parts"] = [];

    if (reasoning || details || blocks) {
      parts.push({
        type: "reasoning",
        text: reasoning,
        vendorData: { field: this.#reasoningField, details, blocks },
      });
    }
    if (text) parts.push({ type: "text", text });
    const keepId = callIdKeeper(history);
    for (const call of this.#calls.calls) {
      // No arguments mean none, unless the reply was cut off before them.
      const written = call.arguments.trim() === "" && reason === "stop" ? "{}" : call.arguments;
      parts.push({ ...call, id: keepId(call.id), arguments: written });
    }

    const message: AssistantMessage = { role: "assistant", parts, vendor };
    return {
      type: "finish",
      message,
      reason,
      tokens: tokensOf(this.#usage),
      cost: asNumber(this.#usage?.cost) ?? (this.#isFree ? 0 : undefined),
    };
  }

  #reasoningIn(delta: JsonObject): Delta[] {
    // Servers that send both fields put the same text in each.
    const field = ["reasoning_content", "reasoning"].find((name) => asText(delta[name]));
    if (!field) return [];
    this.#reasoningField = field;
    return [{ type: "reasoning", text: asText(delta[field]) }];
  }

  #contentIn({ content, refusal }: JsonObject): Delta[] {
    if (!Array.isArray(content)) return this.#thinkTags.push(asText(content) + asText(refusal));
    return asObjects(content).flatMap((part): Delta[] => {
      if (part.type !== "thinking") return this.#thinkTags.push(asText(part.text));
      const text =
        asText(part.thinking) ||
        asObjects(part.thinking)
          .map((inner) => asText(inner.text))
          .join("");
      return text ? [{ type: "reasoning", text }] : [];
    });
  }

  #record(deltas: Delta[]): Delta[] {
    for (const { type, text } of deltas) {
      this.#count(text.length);
      this.#said[type] += text;
    }
    return deltas;
  }

  #count(characters: number): void {
    this.#characters += characters;
    checkReplySize(this.#characters, this.#calls.calls.length);
  }
}

function tokensOf(usage: JsonObject | undefined): TokenCounts | undefined {
  const input = asNumber(usage?.prompt_tokens);
  if (!usage || input === undefined) return undefined;
  const details = asObject(usage.prompt_tokens_details);
  return {
    input,
    // xAI counts reasoning in the total only.
    output: Math.max(asNumber(usage.completion_tokens) ?? 0, (asNumber(usage.total_tokens) ?? 0) - input),
    cacheRead: asNumber(details?.cached_tokens) ?? asNumber(usage.prompt_cache_hit_tokens) ?? 0,
    cacheWrite: asNumber(details?.cache_write_tokens) ?? asNumber(usage.cache_creation_input_tokens) ?? 0,
  };
}
