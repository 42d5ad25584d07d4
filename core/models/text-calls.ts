import { newCallId } from "./call-ids.ts";
import { parseObject } from "./json.ts";
import type { AssistantMessage, Model } from "./model.ts";
import { type TextCall, TextCallScanner } from "./text-call-scanner.ts";

/** Turns calls that a model writes as text into real ones, and keeps them out of the text that is shown. */
export function withTextCalls(model: Model): Model {
  return {
    ...model,
    async *stream(request, signal) {
      if (request.tools.length === 0) return yield* model.stream(request, signal);

      let scanner = new TextCallScanner();
      let shown = "";
      for await (const event of model.stream(request, signal)) {
        if (event.type === "retry") {
          scanner = new TextCallScanner();
          shown = "";
        }
        if (event.type !== "text" && event.type !== "finish") {
          yield event;
          continue;
        }
        const text = event.type === "text" ? scanner.push(event.text) : scanner.end();
        shown += text;
        if (text) yield { type: "text", text };
        if (event.type === "finish")
          yield { ...event, message: withCalls(event.message, shown, scanner.calls) };
      }
    },
  };
}

function withCalls(message: AssistantMessage, text: string, calls: TextCall[]): AssistantMessage {
  if (calls.length === 0) return message;

  const native = message.parts.filter((part) => part.type === "tool-call");
  // Some servers parse a call and leave its text in the reply too. It must run once.
  const parsedByServer = new Set(native.map(signature));
  const written = calls.filter((call) => !parsedByServer.has(signature(call)));
  return {
    ...message,
    parts: [
      ...message.parts.filter((part) => part.type === "reasoning"),
      ...(text.trim() ? [{ type: "text" as const, text }] : []),
      ...native,
      ...written.map((call) => ({ type: "tool-call" as const, id: newCallId(), ...call })),
    ],
  };
}

function signature(call: TextCall): string {
  return JSON.stringify([call.name, parseObject(call.arguments) ?? call.arguments]);
}
