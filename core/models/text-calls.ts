import type { ModelConfig } from "../config/schema.ts";
import { UserError } from "../errors.ts";
import { newCallId } from "./call-ids.ts";
import { asText, parseObject } from "./json.ts";
import type { AssistantMessage, Model, ModelEvent, ModelRequest, ToolSpec } from "./model.ts";
import { REPLY_TOOLS, TextCallScanner } from "./text-call-scanner.ts";
import type { TextCall } from "./text-format-parse.ts";

/** As Ollama, OpenRouter, vLLM, llama.cpp and others put it. */
const NO_TOOLS =
  /(not|n't) support (tools|tool[ _](use|call)|function[ _]call)|no endpoints found that support tool|--enable-auto-tool-choice|tools param requires --jinja|(tools|tool[ _](use|calling)|function[ _]calling)\W{0,3}(is|are) not (supported|enabled)/i;

type ToolSettings = Pick<ModelConfig, "toolFormat" | "capabilities" | "provider" | "apiBase" | "model">;

/** Gives any model tools: in the text format where it has none of its own, and wherever it writes a call as text. */
export function withTextCalls(model: Model, settings: ToolSettings, refusals = new Set<string>()): Model {
  const key = JSON.stringify([settings.provider, settings.apiBase, settings.model]);
  let usesText = wantsText(model, settings) || (!settings.toolFormat && refusals.has(key));
  let format: ((request: ModelRequest) => ModelRequest) | undefined;

  return {
    ...model,
    async *stream(request, signal) {
      if (request.tools.length === 0) return yield* model.stream(request, signal);

      if (!usesText) {
        try {
          return yield* scanned(model.stream(request, signal), request.tools, false);
        } catch (error) {
          usesText = !settings.toolFormat && error instanceof UserError && NO_TOOLS.test(error.message);
          if (!usesText) throw error;
          refusals.add(key);
        }
      }
      format ??= (await import("./text-format.ts")).textFormatter();
      yield* scanned(model.stream(format(request), signal), request.tools, true);
    },
  };
}

function wantsText({ nativeTools }: Model, { toolFormat, capabilities }: ToolSettings): boolean {
  if (toolFormat) return toolFormat === "text";
  // As in Continue, a list names all that the model can do, and an empty one says nothing.
  return capabilities?.length ? !capabilities.includes("tool_use") : nativeTools === false;
}

async function* scanned(
  events: AsyncIterable<ModelEvent>,
  tools: readonly ToolSpec[],
  readsTags: boolean,
): AsyncGenerator<ModelEvent> {
  let scanner = new TextCallScanner(tools, readsTags);
  let shown = "";
  let written = "";
  for await (const event of events) {
    if (event.type === "retry") {
      scanner = new TextCallScanner(tools, readsTags);
      shown = written = "";
    }
    if (event.type !== "text" && event.type !== "finish") {
      yield event;
      continue;
    }
    const text = event.type === "text" ? scanner.push(event.text) : scanner.end();
    shown += text;
    if (text) yield { type: "text", text };
    if (event.type === "text") {
      written += event.text;
      continue;
    }

    const message = shown === written ? event.message : withCalls(event.message, shown, scanner.calls);
    const reply = replyIn(message);
    if (reply) yield { type: "text", text: reply.text };
    yield { ...event, message: reply?.message ?? message };
  }
}

function withCalls(message: AssistantMessage, text: string, calls: TextCall[]): AssistantMessage {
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

/** A model that was trained on Cline ends its turn with a call. Its words become the plain reply. */
function replyIn(message: AssistantMessage): { text: string; message: AssistantMessage } | undefined {
  for (const call of message.parts.filter((part) => part.type === "tool-call")) {
    const key = REPLY_TOOLS.get(call.name);
    const words = key && asText(parseObject(call.arguments)?.[key]);
    if (!words) continue;

    const text = message.parts.some((part) => part.type === "text") ? `\n\n${words}` : words;
    const parts = message.parts.map((part) => (part === call ? { type: "text" as const, text } : part));
    return { text, message: { ...message, parts } };
  }
  return undefined;
}
