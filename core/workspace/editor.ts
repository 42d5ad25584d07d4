/** What the workspace needs from an editor. With no host attached, no file has unsaved changes. */
export interface Editor {
  /** The text in the editor, if the file has unsaved changes there. */
  unsavedText(path: string, signal: AbortSignal): Promise<string | undefined>;
  /** Replaces the editor's text, provided that it still is `expected`. Says whether it did. */
  replaceText(path: string, expected: string, text: string, signal: AbortSignal): Promise<boolean>;
  openFiles(signal: AbortSignal): Promise<{ paths: string[]; active?: string }>;
}

export const noEditor: Editor = {
  unsavedText: async () => undefined,
  replaceText: async () => false,
  openFiles: async () => ({ paths: [] }),
};
