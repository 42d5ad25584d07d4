import type { HostParams, HostResult } from "../../../protocol/methods.ts";
import { messageOf, UserError } from "../../errors.ts";
import { randomId } from "../../random-id.ts";
import { within } from "../../within.ts";
import { configuredWindow, seesImages } from "../abilities.ts";
import { COMMON_ID, idInForm } from "../call-ids.ts";
import { isOverflow } from "../http/failures.ts";
import { parseObject } from "../json.ts";
import type { Message, ModelRequest } from "../model.ts";
import { ContextOverflowError, TransientError } from "../model-errors.ts";
import { Reply } from "../openai-chat/reply.ts";
import type { Provider, ProviderContext } from "../providers.ts";
import type { ModelHost } from "./model-host.ts";

type HostMessage = HostParams<"host/startChat">["messages"][number];

const DEFAULT_TIMEOUT_SECONDS = 1800;
const WAITING_EVERY_SECONDS = 10;
const LISTING_MS = 30_000;

/** The models that extensions such as GitHub Copilot give VS Code. It reports no usage and no price. */
export const vscodeModel: Provider = async (config, context, opening) => {
  const offered = await editorModels(context, opening);
  const chosen =
    offered.find(({ id }) => id === config.model) ??
    offered.find(({ id, family }) => id.endsWith(`/${config.model}`) || family === config.model);
  if (!chosen) {
    const advice =
      offered.length > 0
        ? `Choose one of: ${offered.map(({ id }) => id).join(", ")}.`
        : "It has none: install an extension that gives some, and sign in to it.";
    throw new UserError("config", `VS Code has no language model "${config.model}". ${advice}`);
  }
  const timeoutMs = (config.requestOptions?.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000;

  return {
    name: config.name,
    contextLength: configuredWindow(config) ?? (chosen.contextLength || undefined),
    async *stream(request, signal) {
      const host = hostOf(context);
      const chatId = randomId();
      const reply = new Reply();
      let calls = 0;
      try {
        const messages = hostMessages(request, seesImages(config));
        await host.askHost(
          "host/startChat",
          { chatId, model: chosen.id, messages, tools: [...request.tools] },
          signal,
        );
        for (;;) {
          const reading = host.askHost("host/readChat", { chatId }, signal, timeoutMs);
          let read = await within(WAITING_EVERY_SECONDS * 1000, reading);
          for (let seconds = WAITING_EVERY_SECONDS; !read; seconds += WAITING_EVERY_SECONDS) {
            yield { type: "waiting", seconds };
            read = await within(WAITING_EVERY_SECONDS * 1000, reading);
          }
          if (!read.part) break;

          const { part } = read;
          const call = part.type === "call" && {
            index: calls++,
            id: part.id,
            function: { name: part.name, arguments: part.input },
          };
          const delta = part.type === "text" ? { content: part.text } : { tool_calls: [call] };
          yield* reply.push({ choices: [{ delta }] });
        }
      } catch (error) {
        signal.throwIfAborted();
        throw error instanceof UserError ? error : failureOf(chosen.id, messageOf(error));
      } finally {
        host.askHost("host/endChat", { chatId }, new AbortController().signal).catch(() => {});
      }
      yield* reply.flush();
      yield reply.finish(`vscode ${chosen.id}`, request.messages);
    },
  };
};

export async function editorModels(
  context: ProviderContext,
  signal: AbortSignal,
): Promise<HostResult<"host/listModels">["models"]> {
  return (await hostOf(context).askHost("host/listModels", {}, signal, LISTING_MS)).models;
}

function hostOf({ modelHost }: ProviderContext): ModelHost {
  const host = modelHost?.();
  if (host) return host;
  throw new UserError(
    "config",
    'A model with "provider: vscode" works only inside VS Code. Choose another model here.',
  );
}

function failureOf(model: string, words: string): UserError {
  const said = `VS Code's model ${model} failed: ${words}`;
  if (/rate.?limit|overloaded|too many requests/i.test(words)) return new TransientError(said);
  return isOverflow(words) ? new ContextOverflowError(said) : new UserError("model", said);
}

/** VS Code has no role for the system prompt, nor for results: both are the user's. */
function hostMessages({ system, messages }: ModelRequest, sees: boolean): HostMessage[] {
  const all: HostMessage[] = system ? [{ role: "user", parts: [{ type: "text", text: system }] }] : [];
  for (const [index, message] of messages.entries()) {
    const parts = partsOf(message, sees);
    const last = all.at(-1);
    if (last && message.role === "tool" && messages[index - 1]?.role === "tool") last.parts.push(...parts);
    else if (parts.length > 0) all.push({ role: message.role === "assistant" ? "assistant" : "user", parts });
  }
  return all;
}

function partsOf(message: Message, sees: boolean): HostMessage["parts"] {
  if (message.role === "assistant") {
    return message.parts.flatMap((part): HostMessage["parts"] => {
      if (part.type !== "tool-call") return part.type === "text" ? [{ type: "text", text: part.text }] : [];
      return [
        {
          type: "call",
          id: idInForm(part.id, COMMON_ID),
          name: part.name,
          input: parseObject(part.arguments) ?? {},
        },
      ];
    });
  }
  const content = { text: message.text, images: sees ? message.images : undefined };
  if (message.role === "user") return [{ type: "text", ...content }];
  return [{ type: "result", id: idInForm(message.callId, COMMON_ID), ...content }];
}
