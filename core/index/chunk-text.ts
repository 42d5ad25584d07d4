import type { Chunk } from "../../native/index.ts";
import { readIndexedText } from "./read-text.ts";

/** Code takes more tokens than prose does. */
const CHARACTERS_PER_TOKEN = 3;
const USUAL_TOKENS = 500;

/** Reads a file once, and gives the text of any of its chunks, with its line ends. */
export async function chunkReader(file: string): Promise<(chunk: Omit<Chunk, "hash">) => string> {
  const lines = (await readIndexedText(file)).split("\n");
  return ({ startLine, endLine }) =>
    lines.slice(startLine - 1, endLine).join("\n") + (endLine < lines.length ? "\n" : "");
}

/** A chunk as a model gets it: under the name of its file, and cut to a length that any model takes. */
export function passageOf(path: string, text: string, tokens = USUAL_TOKENS): string {
  return shortened(`${path}\n${text.replace(/^[ \t]+|\r/gm, "")}`, tokens);
}

export function shortened(text: string, tokens = USUAL_TOKENS): string {
  return text.slice(0, tokens * CHARACTERS_PER_TOKEN).toWellFormed();
}
