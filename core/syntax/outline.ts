import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { errnoOf, ToolError } from "../errors.ts";
import { listFolder } from "../workspace/list.ts";
import { printableName } from "../workspace/list-names.ts";
import type { Target } from "../workspace/list-target.ts";
import { isSecretFile } from "../workspace/secret-files.ts";
import { decodeText } from "../workspace/text/decode.ts";
import { displayPath } from "../workspace/workspace.ts";
import { definitions } from "./definitions.ts";
import { type LanguageName, languageForPath } from "./languages.ts";
import { MAX_PARSE_LENGTH, ParseLimitError } from "./tree.ts";

const MAX_CHARACTERS = 16_000;
/** In a folder, so that one long file leaves room for the others. */
const MAX_CHARACTERS_EACH = 2500;
const MAX_ENTRIES = 1000;
const TIME_LIMIT_MS = 5000;

/** The definitions of a file, or of a folder's files from the top down, as text for the model. */
export async function outline({ path, isFolder, workspace }: Target, signal: AbortSignal): Promise<string> {
  if (!isFolder) {
    const language = languageForPath(path);
    if (!language) {
      throw new ToolError(
        `There is no parser for ${displayPath(workspace, path)}. Use search_files or read_file.`,
      );
    }
    return (await outlineFile(path, language, MAX_CHARACTERS, signal)) || "No definitions found.";
  }

  const { screen } = workspace;
  const { entries, complete } = await listFolder(path, {
    recursive: true,
    limit: MAX_ENTRIES,
    screen,
    signal,
  });
  const sources = entries
    .filter(({ type }) => type === "file")
    .sort((a, b) => a.path.split("/").length - b.path.split("/").length)
    .flatMap((entry) => {
      const file = join(path, entry.path);
      const language = languageForPath(file);
      return language && !isSecretFile(file) && !screen?.withholds(file) ? [{ file, language }] : [];
    });

  const deadline = performance.now() + TIME_LIMIT_MS;
  const room = Math.max(MAX_CHARACTERS_EACH, MAX_CHARACTERS / sources.length);
  let output = "";
  let done = 0;
  for (const { file, language } of sources) {
    if (performance.now() > deadline) break;
    const lines = await outlineFile(file, language, room, signal);
    const section = lines && `${printableName(displayPath(workspace, file))}\n${lines}\n`;
    if (output && output.length + section.length > MAX_CHARACTERS) break;
    output += section;
    done++;
  }

  if (done < sources.length || !complete) {
    return `${output}[${done} of ${complete ? "" : "at least "}${sources.length} source files. Name a subfolder or a file.]`;
  }
  return output.trimEnd() || "No definitions found in a language that has a parser. Use search_files.";
}

async function outlineFile(
  path: string,
  language: LanguageName,
  room: number,
  signal: AbortSignal,
): Promise<string> {
  try {
    const status = await stat(path);
    if (!status.isFile()) return "";
    if (status.size > MAX_PARSE_LENGTH) return "(too large to parse; use search_files)";
    const bytes = await readFile(path, { signal });
    const found = await definitions(language, decodeText(bytes), { signal });

    const lines: string[] = [];
    let size = 0;
    for (const { signature, startLine, endLine, depth } of found) {
      if (size > room) return [...lines, `(more from line ${startLine} on)`].join("\n");
      const line = `${"  ".repeat(depth)}${startLine}${endLine > startLine ? `-${endLine}` : ""}: ${signature}`;
      lines.push(line);
      size += line.length + 1;
    }
    return lines.join("\n");
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof ParseLimitError) return `(${error.message}; use search_files)`;
    if (errnoOf(error)) return `(unreadable: ${errnoOf(error)})`;
    throw error;
  }
}
