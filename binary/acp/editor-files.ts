import * as acp from "@agentclientprotocol/sdk";
import { ResponseError } from "vscode-jsonrpc";
import { hashOf } from "../../core/workspace/seen-files.ts";
import { loadText, statIfPresent, type TextFile } from "../../core/workspace/text-file.ts";
import type { HostHandlers } from "../../protocol/client.ts";
import { errorCodes } from "../../protocol/errors.ts";
import type { Editor } from "./editor.ts";

const MARK = "\ufeff";

const withLineFeeds = (text: string): string => text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");

/** Editors hand out a buffer with their own line ends, and Neovim without the last. */
const formsOf = (buffer: string): string[] => [withLineFeeds(buffer), `${withLineFeeds(buffer)}\n`];

/** What files have held on disk. A buffer that equals one of these has only not been reloaded yet. */
export class SavedVersions {
  /** When the user last sent a prompt. */
  promptedAt = Number.POSITIVE_INFINITY;
  private readonly hashes = new Map<string, Set<string>>();

  /** Notes the file as it is now, and gives it. The editor may decode another encoding wrongly, so only UTF-8. */
  async load(path: string, signal?: AbortSignal): Promise<TextFile | undefined> {
    const file = await loadText(path, signal).catch(() => undefined);
    if (file?.type !== "text" || file.encoding.name !== "utf-8") return undefined;
    this.add(path, file.text);
    return file;
  }

  /**
   * A buffer also lags behind a file that a command has just changed, as after `git checkout`. To edit that text
   * would put the old one back. If it was the user's typing after all, the editor keeps it and reports a conflict.
   */
  async has(path: string, buffer: string): Promise<boolean> {
    if (((await statIfPresent(path))?.ctimeMs ?? 0) > this.promptedAt) this.add(path, buffer);
    return formsOf(buffer).some((form) => this.hashes.get(path)?.has(hashOf(form)));
  }

  private add(path: string, text: string): void {
    this.hashes.set(path, (this.hashes.get(path) ?? new Set<string>()).add(hashOf(withLineFeeds(text))));
  }
}

/** Between an editor's buffer and the same text with the line ends that its file has. */
function lineEndsOf(file: TextFile, buffer: string) {
  const lacksReturns = file.text.includes("\r\n") && !/(?<!\r)\n/.test(file.text) && !buffer.includes("\r");
  const lacksLast = file.text.endsWith("\n") && buffer !== "" && !buffer.endsWith("\n");
  return {
    toFile(text: string): string {
      const whole = lacksLast ? `${text}\n` : text;
      return lacksReturns ? whole.replaceAll("\n", "\r\n") : whole;
    },
    toBuffer(text: string): string {
      const plain = lacksReturns ? text.replaceAll("\r\n", "\n") : text;
      return lacksLast ? plain.replace(/\n$/, "") : plain;
    },
  };
}

/**
 * The editor's buffers, as the core's `host/*` methods. ACP does not say which have unsaved changes, so a buffer
 * counts as unsaved when it differs from the file. All other files are written on disk, where their bytes are kept.
 */
export function editorFiles(editor: Editor, saved: SavedVersions): HostHandlers {
  if (!editor.can.fs?.readTextFile) return {};
  const { fs } = acp.methods.client;
  const { context, sessionId } = editor;

  const read = async (path: string): Promise<string | undefined> =>
    (await context.request(fs.readTextFile, { sessionId, path }).catch(() => undefined))?.content;
  const write = (path: string, content: string) =>
    context.request(fs.writeTextFile, { sessionId, path, content });

  return {
    async "host/readUnsaved"({ path }, signal) {
      const file = await saved.load(path, signal);
      const buffer = file && (await read(path));
      if (!file || buffer === undefined || (await saved.has(path, buffer))) return null;
      return { text: lineEndsOf(file, buffer).toFile(buffer) };
    },

    async "host/replaceText"({ path, expected, text }, signal) {
      if (!editor.can.fs?.writeTextFile) {
        const message = `${path} has unsaved changes in the editor. Ask the user to save it.`;
        throw new ResponseError(errorCodes.conflict, message);
      }
      const [file, buffer] = await Promise.all([saved.load(path, signal), read(path)]);
      if (!file || buffer === undefined) return { applied: false };
      const { toFile, toBuffer } = lineEndsOf(file, buffer);
      if (toFile(buffer) !== expected) return { applied: false };

      const plain = toBuffer(text);
      await write(path, plain);

      // Most editors put the text in the buffer and save that as the file was. Some write it straight to disk.
      const whole = file.encoding.markLength > 0 && !text.startsWith(MARK) ? MARK + text : text;
      const written = await saved.load(path);
      if (whole !== plain && written && Buffer.from(plain).equals(written.bytes)) await write(path, whole);
      return { applied: true };
    },
  };
}
