import * as vscode from "vscode";
import type { HostHandlers } from "../../../../protocol/client.ts";
import type { Image } from "../../../../protocol/items.ts";
import type { ChatPart } from "../../../../protocol/methods/llm.ts";
import type { HostParams } from "../../../../protocol/methods.ts";

interface Chat {
  parts: AsyncIterator<ChatPart>;
  cancellation: vscode.CancellationTokenSource;
}

/** VS Code takes images only since after our oldest version. */
const { LanguageModelDataPart } = vscode as {
  LanguageModelDataPart?: new (data: Uint8Array, mediaType: string) => vscode.LanguageModelTextPart;
};

/** Lends the core the models that other extensions give VS Code. */
export function languageModelHandlers(): HostHandlers {
  const chats = new Map<string, Chat>();
  return {
    async "host/listModels"() {
      const models = await vscode.lm.selectChatModels();
      return {
        models: models.map((it) => ({ id: idOf(it), family: it.family, contextLength: it.maxInputTokens })),
      };
    },

    "host/startChat"(request) {
      const cancellation = new vscode.CancellationTokenSource();
      chats.set(request.chatId, { parts: answer(request, cancellation.token), cancellation });
      return {};
    },

    async "host/readChat"({ chatId }) {
      const chat = chats.get(chatId);
      if (!chat) throw new Error("The window was reloaded during the answer. Continue to ask again.");
      return { part: (await chat.parts.next()).value };
    },

    "host/endChat"({ chatId }) {
      chats.get(chatId)?.cancellation.cancel();
      chats.delete(chatId);
      return {};
    },
  };
}

function idOf({ vendor, id }: vscode.LanguageModelChat): string {
  return `${vendor}/${id}`;
}

async function* answer(
  request: HostParams<"host/startChat">,
  token: vscode.CancellationToken,
): AsyncGenerator<ChatPart> {
  const model = (await vscode.lm.selectChatModels()).find((offered) => idOf(offered) === request.model);
  if (!model) throw new Error("VS Code no longer has this model.");

  const { User, Assistant } = vscode.LanguageModelChatMessageRole;
  const messages = request.messages.map(
    ({ role, parts }) =>
      new vscode.LanguageModelChatMessage(role === "user" ? User : Assistant, parts.flatMap(contentOf)),
  );
  const tools = request.tools.map(({ parameters, ...tool }) => ({ ...tool, inputSchema: parameters }));
  const justification = "You chose this model for a task in Axle.";

  for await (const part of (await model.sendRequest(messages, { tools, justification }, token)).stream) {
    if (part instanceof vscode.LanguageModelTextPart) yield { type: "text", text: part.value };
    if (part instanceof vscode.LanguageModelToolCallPart)
      yield { type: "call", id: part.callId, name: part.name, input: { ...part.input } };
  }
}

function contentOf(part: ChatPart): vscode.LanguageModelChatMessage["content"] {
  if (part.type === "call") return [new vscode.LanguageModelToolCallPart(part.id, part.name, part.input)];
  const content = [new vscode.LanguageModelTextPart(part.text), ...(part.images ?? []).map(imageOf)];
  return part.type === "text" ? content : [new vscode.LanguageModelToolResultPart(part.id, content)];
}

function imageOf({ data, mediaType }: Image): vscode.LanguageModelTextPart {
  return LanguageModelDataPart
    ? new LanguageModelDataPart(Buffer.from(data, "base64"), mediaType)
    : new vscode.LanguageModelTextPart("[An image is left out: this version of VS Code takes only text.]");
}
