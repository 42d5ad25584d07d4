import { MarkdownQuoting } from "./markdown-quoting.ts";
import type { ToolSpec } from "./model.ts";
import { tagStart } from "./tags.ts";
import { HERMES_CLOSE, HERMES_OPEN, readHermesCall } from "./text-calls-hermes.ts";
import { readCall, type Style, type TextCall } from "./text-format-parse.ts";

/** Cline's tools for ending a turn, each with the argument that holds the reply. */
export const REPLY_TOOLS = new Map([
  ["attempt_completion", "result"],
  ["plan_mode_respond", "response"],
]);

/** Room for a tag, the space after it and the start of the next. */
const LOOK_AHEAD = 200;
const FUNCTION = /^(<tool_call>\s*)?<function=([\w.-]+)>/;
const INVENTED_RESULT = /^<tool_(result|response)\b/;

type Opening =
  | { type: "hermes" }
  | { type: Style; name: string; skip: number }
  | { type: "reply"; name: string; close: string; skip: number };

/**
 * Takes calls out of streamed text: Hermes's and Qwen's, and with `readsTags` those of the text format.
 * `push` and `end` return the text to show. From the first call on, all waits for `end`, because only the whole
 * reply tells a closing tag from the same tag in a file that the model writes.
 */
export class TextCallScanner {
  readonly calls: TextCall[] = [];
  readonly #quoting = new MarkdownQuoting();
  readonly #tags: string[];
  #open: Opening | undefined;
  #rest = "";
  #atLineStart = true;
  #replyIsHeld = false;

  constructor(
    private readonly tools: readonly ToolSpec[] = [],
    readsTags = false,
  ) {
    this.#tags = readsTags ? [...tools.map(({ name }) => name), ...REPLY_TOOLS.keys()] : [];
  }

  push(piece: string): string {
    this.#rest += piece;
    const shown = this.#open ? "" : this.#readText(false);
    return this.#open?.type === "reply" ? shown + this.#readReply(this.#open.close) : shown;
  }

  end(): string {
    let shown = "";
    while (this.#rest !== "") {
      const open = this.#open;
      this.#open = undefined;
      shown += open ? this.#close(open) : this.#readText(true);
    }
    return shown;
  }

  #readText(ended: boolean): string {
    let shown = "";
    for (;;) {
      const at = this.#rest.indexOf("<");
      shown += this.#show(this.#take(at < 0 ? this.#rest.length : at));
      if (at < 0) return shown;

      const head = this.#rest.slice(0, LOOK_AHEAD);
      // A model that does not stop after its calls makes up their results, and then acts on those.
      if (this.calls.length > 0 && INVENTED_RESULT.test(head)) this.#rest = "";

      const opening = this.#opening(head, ended || head.length === LOOK_AHEAD);
      if (!opening || this.#quoting.isQuoting()) {
        shown += this.#show(this.#take(1));
        continue;
      }
      if (opening !== "unsure") this.#open = opening;
      if (opening !== "unsure" && opening.type !== "hermes") this.#take(opening.skip);
      return shown;
    }
  }

  #opening(head: string, isAll: boolean): Opening | "unsure" | undefined {
    const unsure = isAll ? undefined : "unsure";
    const [, wrapper = "", called] = FUNCTION.exec(head) ?? [];
    if (called) return { type: "function", name: called, skip: wrapper.length };

    const [tag, name] = /^<([\w.-]+)>\s*/.exec(head) ?? [];
    if (!tag || !name) return this.#mayBecomeTag(head) ? unsure : undefined;

    const next = head.slice(tag.length);
    if (tag.startsWith(HERMES_OPEN)) {
      if (next.startsWith("{")) return { type: "hermes" };
      return next === "" || this.#mayBecomeTag(next) ? unsure : undefined;
    }
    if (!this.#tags.includes(name)) return undefined;

    const key = REPLY_TOOLS.get(name);
    if (!isAll && (next === "" || (key && `<${key}>`.startsWith(next.trimEnd())))) return "unsure";
    // In the middle of a sentence, a bare tag is only the name of a tool.
    if (!next.startsWith("<") && !this.#atLineStart) return undefined;
    if (!key) return { type: "tags", name, skip: 0 };

    const inner = new RegExp(`^<${key}>\\s*`).exec(next)?.[0] ?? "";
    return { type: "reply", name, close: `</${inner ? key : name}>`, skip: tag.length + inner.length };
  }

  #mayBecomeTag(head: string): boolean {
    const tags = [HERMES_OPEN, "<function=", ...this.#tags.map((name) => `<${name}>`)];
    return /^<function=[\w.-]*$/.test(head) || tags.some((tag) => tag.startsWith(head));
  }

  #readReply(close: string): string {
    if (this.#replyIsHeld) return "";
    const shown = this.#take(tagStart(this.#rest, close));
    this.#replyIsHeld = this.#rest.startsWith(close);
    return shown;
  }

  #close(open: Opening): string {
    const text = this.#rest;
    if (open.type === "reply") {
      const end = text.lastIndexOf(open.close);
      const last = text.lastIndexOf(`</${open.name}>`);
      this.#rest = last < 0 ? "" : text.slice(last + `</${open.name}>`.length).trimStart();
      return text.slice(0, end >= 0 ? end : last >= 0 ? last : text.length);
    }

    const spec = open.type === "hermes" ? undefined : this.tools.find(({ name }) => name === open.name);
    const { call, rest } =
      open.type === "hermes" ? readHermesCall(text) : readCall(text, open.type, open.name, spec);
    if (!call) return this.#show(this.#take(text.length - rest.length));

    this.calls.push(call);
    const after = rest.trimStart();
    this.#rest = (after.startsWith(HERMES_CLOSE) ? after.slice(HERMES_CLOSE.length) : after).trimStart();
    this.#atLineStart = true;
    return "";
  }

  #take(length: number): string {
    const taken = this.#rest.slice(0, length);
    this.#rest = this.#rest.slice(length);
    return taken;
  }

  #show(text: string): string {
    this.#quoting.push(text);
    if (text !== "") this.#atLineStart = text.endsWith("\n");
    return text;
  }
}
