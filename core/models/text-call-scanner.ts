import { argumentText, asText, parseObject } from "./json.ts";
import { MarkdownQuoting } from "./markdown-quoting.ts";
import { tagStart } from "./tags.ts";

const OPEN = "<tool_call>";
const CLOSE = "</tool_call>";

export interface TextCall {
  name: string;
  arguments: string;
}

/** A call whose closing tag has not come yet. */
interface OpenCall {
  body: string;
  started: boolean;
  inString: boolean;
  escaped: boolean;
}

/** Takes `<tool_call>{…}</tool_call>` out of streamed text. `push` and `end` return the text to show. */
export class TextCallScanner {
  readonly calls: TextCall[] = [];
  readonly #quoting = new MarkdownQuoting();
  #open: OpenCall | undefined;
  /** Not judged yet: it may be the start of a tag. */
  #rest = "";
  #afterCall = false;

  push(piece: string): string {
    this.#rest += piece;
    let shown = "";
    for (;;) {
      const before = this.#rest.length;
      const wasOpen = this.#open;
      shown += this.#open ? this.#readCall(this.#open) : this.#readText();
      if (this.#rest.length === before && this.#open === wasOpen) return shown;
    }
  }

  end(): string {
    if (!this.#open) return this.#rest;
    // Servers that stop at the closing tag leave it out, and a stray quote hides it.
    const body = this.#open.body + this.#rest;
    const close = body.lastIndexOf(CLOSE);
    const call = callIn(close < 0 || parseObject(body) ? body : body.slice(0, close));
    if (!call) return OPEN + body;
    this.calls.push(call);
    return "";
  }

  #readText(): string {
    if (this.#afterCall) this.#rest = this.#rest.replace(/^[\r\n]+/, "");
    if (this.#rest !== "") this.#afterCall = false;

    const text = this.#show(this.#take(tagStart(this.#rest, OPEN)));
    if (!this.#rest.startsWith(OPEN)) return text;
    this.#take(OPEN.length);
    if (this.#quoting.isQuoting()) return text + this.#show(OPEN);
    this.#open = { body: "", started: false, inString: false, escaped: false };
    return text;
  }

  #readCall(open: OpenCall): string {
    if (!open.started) {
      open.body += this.#take(this.#rest.length - this.#rest.trimStart().length);
      if (this.#rest === "") return "";
      if (!this.#rest.startsWith("{")) {
        this.#open = undefined;
        return this.#show(OPEN + open.body);
      }
      open.started = true;
    }

    open.body += this.#take(closingTagStart(this.#rest, open));
    if (!this.#rest.startsWith(CLOSE)) return "";
    this.#take(CLOSE.length);
    this.#open = undefined;

    const call = callIn(open.body);
    if (!call) return this.#show(OPEN + open.body + CLOSE);
    this.calls.push(call);
    this.#afterCall = true;
    return "";
  }

  #take(length: number): string {
    const taken = this.#rest.slice(0, length);
    this.#rest = this.#rest.slice(length);
    return taken;
  }

  #show(text: string): string {
    this.#quoting.push(text);
    return text;
  }
}

/** Skips JSON strings, because a file that the model writes may itself hold the closing tag. */
function closingTagStart(text: string, state: OpenCall): number {
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (state.escaped) state.escaped = false;
    else if (character === "\\") state.escaped = state.inString;
    else if (character === '"') state.inString = !state.inString;
    else if (character === "<" && !state.inString && CLOSE.startsWith(text.slice(at, at + CLOSE.length)))
      return at;
  }
  return text.length;
}

function callIn(body: string): TextCall | undefined {
  const whole = parseObject(body);
  if (whole) {
    const name = asText(whole.name);
    return name ? { name, arguments: argumentText(whole.arguments ?? whole.parameters) || "{}" } : undefined;
  }
  // Broken JSON that names a tool is still a call. Its arguments stay broken, so it is answered and not run.
  const name = /^\s*\{\s*["']name["']\s*:\s*["']([\w.-]+)["']/.exec(body)?.[1];
  return name ? { name, arguments: body.trim() } : undefined;
}
