import { asObjects, asText, type JsonObject } from "../json.ts";

/** Gateways stream a vendor's signed blocks of thought in pieces, and want them back whole, in the same field. */
export class SignedThoughts {
  /** OpenRouter's `reasoning_details`. */
  readonly details: JsonObject[] = [];
  /** LiteLLM's `thinking_blocks`. */
  readonly blocks: JsonObject[] = [];

  /** Returns about the number of characters that a delta added. */
  push(delta: JsonObject): number {
    let size = 0;
    for (const detail of asObjects(delta.reasoning_details)) {
      size += asText(detail.text ?? detail.summary ?? detail.data).length + 1;
      this.#addDetail(detail);
    }
    for (const block of asObjects(delta.thinking_blocks)) {
      size += asText(block.thinking ?? block.data).length + 1;
      this.#addBlock(block);
    }
    return size;
  }

  #addDetail(detail: JsonObject): void {
    const last = this.details.at(-1);
    const field = detail.type === "reasoning.summary" ? "summary" : "text";
    if (
      last &&
      last.type === detail.type &&
      last.index === detail.index &&
      detail.type !== "reasoning.encrypted"
    ) {
      const joined = asText(last[field]) + asText(detail[field]);
      Object.assign(last, detail, { [field]: joined, signature: detail.signature || last.signature });
    } else {
      this.details.push({ ...detail });
    }
  }

  /** A block ends with its signature. */
  #addBlock({ index: _, ...piece }: JsonObject): void {
    const last = this.blocks.at(-1);
    if (piece.type !== "thinking" || last?.type !== "thinking" || last.signature) {
      this.blocks.push(piece);
      return;
    }
    last.thinking = asText(last.thinking) + asText(piece.thinking);
    last.signature = piece.signature;
  }
}
