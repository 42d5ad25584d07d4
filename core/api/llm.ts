import type { llmMethods } from "../../protocol/methods/llm.ts";
import { UserError } from "../errors.ts";
import type { Message } from "../models/model.ts";
import { openModel, openModelFor } from "../models/open-model.ts";
import { describeRetry } from "../models/retry.ts";
import { redact } from "../redact.ts";
import type { Handlers } from "./handler.ts";

export const llmHandlers: Handlers<typeof llmMethods> = {
  async "llm/streamChat"({ model: name, role, messages, streamId }, { core, session, signal }) {
    const loaded = await core.config(session.workspace);
    const system: string[] = [];
    const history: Message[] = [];
    for (const message of messages) {
      const text = redact(message.content, loaded.secrets);
      if (message.role === "system") system.push(text);
      else if (message.role === "user") history.push({ role: "user", text, images: message.images });
      else history.push({ role: "assistant", vendor: "", parts: [{ type: "text", text }] });
    }
    if (history.length === 0)
      throw new UserError("usage", 'llm/streamChat needs a message with the role "user".');

    const model = await (role ? openModelFor(loaded, role, name, signal) : openModel(loaded, name, signal));
    let answering = model.name;
    for await (const event of model.stream(
      { system: system.join("\n\n"), messages: history, tools: [] },
      signal,
    )) {
      if (event.type === "text" || event.type === "reasoning") {
        session.notify("llm/delta", { streamId, ...event });
      } else if (event.type === "retry") {
        answering = event.fallback ?? answering;
        session.notify("llm/delta", { streamId, type: "retry", text: describeRetry(event) });
      } else if (event.type === "finish") {
        const said = (type: "text" | "reasoning") =>
          event.message.parts.map((part) => (part.type === type ? part.text : "")).join("");
        const usage = {
          input: 0,
          output: 0,
          cacheRead: 0,
          cacheWrite: 0,
          ...event.tokens,
          cost: event.cost ?? null,
        };
        return {
          text: said("text"),
          reasoning: said("reasoning"),
          model: answering,
          finish: event.reason,
          usage,
        };
      }
    }
    throw new Error(`The stream of ${model.name} ended without a finish.`);
  },
};
