import * as vscode from "vscode";
import { messageOf } from "../../../protocol/errors.ts";

/** A notification turns `[text](command:…)` into a link, and file names come from models. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

/** For work that the user asked for and that nobody awaits. */
export function showingErrors<Args extends unknown[]>(
  work: (...args: Args) => unknown,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    try {
      await work(...args);
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
    }
  };
}
