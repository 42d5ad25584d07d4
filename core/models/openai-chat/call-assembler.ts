import { argumentText, asNumber, asObject, asText, type JsonObject, parseObject } from "../json.ts";
import type { ToolCall } from "../model.ts";

/** Joins the pieces of streamed tool calls. Servers leave out, repeat and reuse both the index and the id. */
export class CallAssembler {
  readonly calls: ToolCall[] = [];
  readonly #byIndex = new Map<number, ToolCall>();

  /** Returns the number of characters that the piece added. */
  push(piece: JsonObject): number {
    const fn = asObject(piece.function) ?? {};
    const index = asNumber(piece.index);
    const id = asText(piece.id);
    const name = asText(fn.name);
    const text = argumentText(fn.arguments);
    if (!id && !name && !text && !piece.extra_content) return 0;

    let call = this.#continued(index, id, name, text);
    if (!call) {
      call = { type: "tool-call", id, name: "", arguments: "" };
      this.calls.push(call);
    }
    if (index !== undefined) this.#byIndex.set(index, call);

    call.id ||= id;
    if (name !== call.name) call.name += name;
    // Some servers open a call with empty arguments and then send the real ones.
    call.arguments = call.arguments === "{}" && text.startsWith("{") ? text : call.arguments + text;
    // Gemini signs its calls here.
    if (piece.extra_content) call.vendorData = { extraContent: piece.extra_content };
    return name.length + text.length;
  }

  /** The call that a piece belongs to, or undefined when it starts another. */
  #continued(index: number | undefined, id: string, name: string, text: string): ToolCall | undefined {
    const call =
      index === undefined
        ? (this.calls.findLast((known) => id !== "" && known.id === id) ?? this.calls.at(-1))
        : this.#byIndex.get(index);
    if (!call || !name || !call.name) return call;

    if (id && call.id && id !== call.id) return undefined;
    if (id && name === call.name && call.arguments === "{}" && index !== undefined) return call;
    // With the same id or none, a name starts a new call only after a complete one.
    const startsAgain =
      name !== call.name || text.startsWith("{") || (text === "" && id === "" && index === undefined);
    return startsAgain && parseObject(call.arguments) ? undefined : call;
  }
}
