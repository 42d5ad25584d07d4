import type { Diagnostic } from "../../protocol/methods/host.ts";
import type { HostResult } from "../../protocol/methods.ts";

/** What the workspace needs from an editor. With no host attached, no file has unsaved changes. */
export interface Editor {
  /** The text in the editor, if the file has unsaved changes there. */
  unsavedText(path: string, signal: AbortSignal): Promise<string | undefined>;
  /** Replaces the editor's text, provided that it still is `expected`. Says whether it did. */
  replaceText(path: string, expected: string, text: string, signal: AbortSignal): Promise<boolean>;
  openFiles(signal: AbortSignal): Promise<HostResult<"host/openFiles">>;
  selection?(signal: AbortSignal): Promise<HostResult<"host/selection"> | undefined>;
  /** Errors and warnings, once the `edited` files have had a moment to be checked. Nothing if it cannot tell. */
  problems?(edited: string[], signal: AbortSignal): Promise<Diagnostic[] | undefined>;
  /** Whether the user could open a command in a terminal and type into it. */
  hasTerminals?(): boolean;
}

export const noEditor: Editor = {
  unsavedText: async () => undefined,
  replaceText: async () => false,
  openFiles: async () => ({ paths: [] }),
};
