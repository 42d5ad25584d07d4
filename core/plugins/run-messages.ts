import type { RunMessage } from "../../protocol/sdk/plugin.ts";
import type { Message } from "../models/model.ts";

/** A message as a plugin's hooks see it. */
export function runMessageOf(message: Message): RunMessage {
  switch (message.role) {
    case "user":
      return { role: "user", content: [{ type: "text", text: message.text }] };
    case "tool": {
      const { callId: toolCallId, name: toolName, text: output, failed: isError } = message;
      return { role: "tool", content: [{ type: "tool-result", toolCallId, toolName, output, isError }] };
    }
    case "assistant":
      return {
        role: "assistant",
        content: message.parts.map((part) =>
          part.type === "tool-call"
            ? { type: "tool-call", toolCallId: part.id, toolName: part.name, input: inputOf(part.arguments) }
            : { type: part.type, text: part.text },
        ),
      };
  }
}

function inputOf(json: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json));
  } catch {
    return {};
  }
}
