import * as acp from "@agentclientprotocol/sdk";
import { hashOf } from "../../core/workspace/seen-files.ts";
import { loadText } from "../../core/workspace/text-file.ts";
import type { HostHandlers } from "../../protocol/client.ts";
import type { Editor } from "./consent.ts";

/** Editors hand out a buffer with their own line ends, and some without the last. */
const essence = (text: string): string =>
  hashOf(
    text
      .replace(/^\ufeff/, "")
      .replace(/\r\n?/g, "\n")
      .replace(/\n$/, ""),
  );

/**
 * The editor's buffers, as the core's `host/*` methods. ACP does not say which have unsaved changes, so a buffer
 * counts as unsaved when it differs from the file. All other files are written on disk, where their bytes are kept.
 */
export function editorFiles(
  editor: Editor,
  { readTextFile, writeTextFile }: acp.FileSystemCapabilities,
): HostHandlers {
  if (!readTextFile) return {};
  const { fs } = acp.methods.client;
  /** A buffer that equals what the file held earlier has only not been reloaded yet. */
  const savedVersions = new Map<string, Set<string>>();

  const buffer = async (path: string): Promise<string | undefined> => {
    const asked = editor.context.request(fs.readTextFile, { sessionId: editor.sessionId, path });
    return (await asked.catch(() => undefined))?.content;
  };

  return {
    async "host/readUnsaved"({ path }, signal) {
      const file = await loadText(path, signal).catch(() => undefined);
      // The editor may decode another encoding wrongly, and that must not look like the user's typing.
      if (file?.type !== "text" || file.encoding.name !== "utf-8") return null;

      const saved = savedVersions.get(path) ?? new Set();
      savedVersions.set(path, saved.add(essence(file.text)));
      const text = await buffer(path);
      return text === undefined || saved.has(essence(text)) ? null : { text };
    },

    async "host/replaceText"({ path, expected, text }) {
      if (!writeTextFile)
        throw new Error(`${path} has unsaved changes in the editor. Ask the user to save it.`);
      if ((await buffer(path)) !== expected) return { applied: false };
      await editor.context.request(fs.writeTextFile, { sessionId: editor.sessionId, path, content: text });
      return { applied: true };
    },
  };
}
