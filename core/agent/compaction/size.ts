import type { Message } from "../../models/model.ts";

/** Sizes are in bytes of UTF-8, which follow tokens across languages better than characters do. */
export const bytesOf = (text: string): number => Buffer.byteLength(text);

/** What a chat template puts around a message or a call. */
const FRAME = 40;
/** Vendors count about 1,500 tokens for a screenshot, whatever its size as a file. */
export const IMAGE_SIZE = 5000;

export function sizeOf(message: Message): number {
  if (message.role !== "assistant")
    return FRAME + bytesOf(message.text) + IMAGE_SIZE * (message.images?.length ?? 0);

  return message.parts.reduce(
    (sum, part) =>
      sum + (part.type === "tool-call" ? 2 * FRAME + bytesOf(part.arguments) : bytesOf(part.text)),
    FRAME,
  );
}

export function totalSize(messages: readonly Message[]): number {
  return messages.reduce((sum, message) => sum + sizeOf(message), 0);
}

/** Measures a list that grows at its end, looking at each message once. */
export class GrowingSize {
  #count = 0;
  #last?: Message;
  #size = 0;

  of(messages: readonly Message[]): number {
    // A rewind took messages away.
    if (messages[this.#count - 1] !== this.#last) this.reset();
    this.#size += totalSize(messages.slice(this.#count));
    this.#count = messages.length;
    this.#last = messages.at(-1);
    return this.#size;
  }

  reset(): void {
    this.#count = 0;
    this.#last = undefined;
    this.#size = 0;
  }
}
