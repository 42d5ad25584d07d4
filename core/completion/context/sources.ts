import type { Editor } from "../../workspace/editor.ts";
import { loadText } from "../../workspace/text-file.ts";
import { withLineFeeds } from "../cursor.ts";
import { definitionsIn, likestPart, wordsIn } from "./excerpts.ts";
import type { Import } from "./imports.ts";

const MAX_FILE_BYTES = 128 * 1024;
const MAX_IMPORTS = 12;
const MAX_OPEN_FILES = 6;
const MAX_HITS = 3;
const MAX_HIT_LINES = 25;

export interface Found {
  path: string;
  text: string;
}

export interface Sources {
  editor: Editor;
  search(query: string, signal: AbortSignal): Promise<{ path: string; startLine: number; endLine: number }[]>;
  /** Whether a file's text may go to the model without anyone being asked. */
  admits(path: string): boolean;
}

async function read(path: string, { admits }: Sources): Promise<string | undefined> {
  const file = await loadText(path, undefined, MAX_FILE_BYTES).catch(() => undefined);
  return file?.type === "text" && admits(path) ? withLineFeeds(file.text) : undefined;
}

export async function importedDefinitions(imports: Import[], sources: Sources): Promise<Found[]> {
  const found: Found[] = [];
  for (const { paths, names } of imports) {
    if (found.length === MAX_IMPORTS) break;
    for (const path of paths) {
      const text = await read(path, sources);
      if (text === undefined) continue;
      found.push({ path, text: definitionsIn(text, names) });
      break;
    }
  }
  return found;
}

export async function openFileParts(
  own: string,
  near: string,
  sources: Sources,
  signal: AbortSignal,
): Promise<Found[]> {
  const { paths } = await sources.editor.openFiles(signal);
  const words = wordsIn(near);
  const found: Found[] = [];
  for (const path of paths.filter((other) => other !== own).slice(0, MAX_OPEN_FILES)) {
    found.push({ path, text: likestPart((await read(path, sources)) ?? "", words) });
  }
  return found;
}

export async function indexedParts(
  own: string,
  near: string,
  sources: Sources,
  signal: AbortSignal,
): Promise<Found[]> {
  const query = [...wordsIn(near)].slice(-12).join(" ");
  const hits = query ? await sources.search(query, signal) : [];
  const found: Found[] = [];
  for (const { path, startLine, endLine } of hits.filter((hit) => hit.path !== own).slice(0, MAX_HITS)) {
    const lines = (await read(path, sources))?.split("\n") ?? [];
    found.push({
      path,
      text: lines
        .slice(startLine - 1, endLine)
        .slice(0, MAX_HIT_LINES)
        .join("\n"),
    });
  }
  return found;
}
