import { exec } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { HostResult } from "../../../protocol/methods.ts";
import type { ChatMessage, Ide, ProviderExtras } from "../../../protocol/sdk/plugin.ts";
import type { Ask } from "./messages.d.ts";

const pathOf = (file: string): string => (file.startsWith("file:") ? fileURLToPath(file) : resolve(file));
const uriOf = (path: string): string => pathToFileURL(path).href;

/** What Continue hands to a context provider. What only the core or the editor knows is asked of the core. */
export function extrasFor(fullInput: string, ask: Ask, signal: AbortSignal): ProviderExtras {
  const chat = async (messages: ChatMessage[]): Promise<ChatMessage> => ({
    role: "assistant",
    content: await ask<string>("chat", { messages }),
  });
  const complete = async (content: string) => (await chat([{ role: "user", content }])).content;

  return {
    fullInput,
    fetch,
    ide: ideFor(ask, signal),
    embeddingsProvider: { embed: (texts) => ask("embed", { texts }) },
    llm: {
      chat,
      complete,
      async *streamChat(messages) {
        yield await chat(messages);
      },
      async *streamComplete(prompt) {
        yield await complete(prompt);
      },
    },
  };
}

function ideFor(ask: Ask, signal: AbortSignal): Ide {
  const openFiles = () => ask<HostResult<"host/openFiles"> | undefined>("openFiles");

  const ide: Ide = {
    getWorkspaceDirs: async () => (await ask<string[]>("roots")).map(uriOf),
    fileExists: async (file) => existsSync(pathOf(file)),
    getOpenFiles: async () => (await openFiles())?.paths.map(uriOf) ?? [],
    getTerminalContents: async () => (await ask<HostResult<"host/terminalText">>("terminalText"))?.text ?? "",

    async readFile(file) {
      const unsaved = await ask<HostResult<"host/readUnsaved">>("readUnsaved", { path: pathOf(file) });
      return unsaved?.text ?? readFile(pathOf(file), "utf8");
    },

    async subprocess(command, cwd = ".") {
      const options = { cwd: pathOf(cwd), env: process.env, signal, maxBuffer: 2 ** 24 };
      const { stdout, stderr } = await promisify(exec)(command, options);
      return [stdout, stderr];
    },

    getBranch: async (folder) => (await ide.subprocess("git branch --show-current", folder))[0].trim(),

    async getDiff(includeUnstaged) {
      const [diff] = await ide.subprocess(`git diff --no-ext-diff ${includeUnstaged ? "HEAD" : "--cached"}`);
      return diff.split(/^(?=diff --git )/m).filter(Boolean);
    },

    async getCurrentFile() {
      const path = (await openFiles())?.active;
      return path ? { path: uriOf(path), contents: await ide.readFile(path), isUntitled: false } : undefined;
    },

    async getProblems(file) {
      const found = await ask<HostResult<"host/diagnostics"> | undefined>("diagnostics");
      return (found?.diagnostics ?? [])
        .filter(({ path }) => !file || path === pathOf(file))
        .map(({ path, message, line }) => {
          const place = { line: line - 1, character: 0 };
          return { filepath: uriOf(path), message, range: { start: place, end: place } };
        });
    },
  };
  return ide;
}
