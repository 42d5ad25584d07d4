import { tagStart } from "./tags.ts";

const OPEN = "<think>";
const CLOSE = "</think>";

export interface Delta {
  type: "text" | "reasoning";
  text: string;
}

/** Splits a leading `<think>…</think>` off a reply as it streams. Later in the reply the tag is plain text. */
export class ThinkTags {
  #state: "start" | "inside" | "after" | "text" = "start";
  #leadingSpace = "";
  #held = "";

  push(piece: string): Delta[] {
    let text = this.#held + piece;
    this.#held = "";
    const deltas: Delta[] = [];

    if (this.#state === "start") {
      const trimmed = text.trimStart();
      this.#leadingSpace += text.slice(0, text.length - trimmed.length);
      if (trimmed.startsWith(OPEN)) {
        this.#state = "inside";
        text = trimmed.slice(OPEN.length);
      } else if (OPEN.startsWith(trimmed)) {
        this.#held = trimmed;
        return [];
      } else {
        this.#state = "text";
        text = this.#leadingSpace + trimmed;
      }
    }
    if (this.#state === "inside") {
      const end = tagStart(text, CLOSE);
      if (end > 0) deltas.push({ type: "reasoning", text: text.slice(0, end) });
      if (!text.startsWith(CLOSE, end)) {
        this.#held = text.slice(end);
        return deltas;
      }
      this.#state = "after";
      text = text.slice(end + CLOSE.length);
    }
    if (this.#state === "after") text = text.trimStart();
    if (text === "") return deltas;

    this.#state = "text";
    return [...deltas, { type: "text", text }];
  }

  end(): Delta[] {
    if (this.#held === "") return [];
    if (this.#state === "inside") return [{ type: "reasoning", text: this.#held }];
    return [{ type: "text", text: this.#leadingSpace + this.#held }];
  }
}
