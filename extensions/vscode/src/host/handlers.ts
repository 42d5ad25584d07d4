import type * as vscode from "vscode";
import type { HostHandlers } from "../../../../protocol/client.ts";
import { diagnostics } from "./diagnostics.ts";
import { openFiles, readUnsaved, replaceText, selection } from "./documents.ts";
import { languageModelHandlers } from "./language-models.ts";
import type { ReadTerminal } from "./terminal-text.ts";

export function hostHandlers(secrets: vscode.SecretStorage, readTerminal: ReadTerminal): HostHandlers {
  return {
    ...languageModelHandlers(),
    "host/readUnsaved": readUnsaved,
    "host/replaceText": replaceText,
    "host/openFiles": openFiles,
    "host/selection": selection,
    "host/diagnostics": diagnostics,
    "host/terminalText": readTerminal,

    async "host/getSecret"({ key }) {
      const value = await secrets.get(key);
      return value === undefined ? null : { value };
    },

    async "host/setSecret"({ key, value }) {
      await (value === null ? secrets.delete(key) : secrets.store(key, value));
      return {};
    },
  };
}
