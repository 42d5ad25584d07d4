import { type PathRead, type PathUse, plainWord, type Word, type WordRead } from "./analysis.ts";

/** Every folder that the shell may be in at some point. After `cd a; …` there are two, as `cd` can fail. */
export type Folders = Word[];

/** Where the shell may be after a command, by whether it succeeded. */
export interface Outcome {
  ok: Folders;
  failed: Folders;
}

const MAX_FOLDERS = 16;
const ABSOLUTE = /^([/\\]|[A-Za-z]:[/\\])/;

export const START: Folders = [plainWord(".")];
export const UNKNOWN_FOLDER: Word = { text: "$PWD", literal: false, glob: false };

export function unite(...sets: Folders[]): Folders {
  const all = new Map(sets.flat().map((folder) => [`${folder.literal}${folder.glob}${folder.text}`, folder]));
  return all.size > MAX_FOLDERS ? [UNKNOWN_FOLDER] : [...all.values()];
}

export function unchanged(folders: Folders): Outcome {
  return { ok: folders, failed: folders };
}

export function either({ ok, failed }: Outcome): Folders {
  return unite(ok, failed);
}

export function within(folders: Folders, word: Word): Word[] {
  if (ABSOLUTE.test(word.text)) return [word];
  return folders.map((folder) => ({
    text: folder.text === "." ? word.text : word.text === "." ? folder.text : `${folder.text}/${word.text}`,
    literal: folder.literal && word.literal,
    glob: folder.glob || word.glob,
  }));
}

export function usesOf(folders: Folders, word: Word): PathUse[] {
  return within(folders, word).map(({ text, literal, glob }) => ({ path: text, literal, glob }));
}

export function readsOf(folders: Folders, reads: WordRead[]): PathRead[] {
  return reads.flatMap(({ word, recursive = false, namesOnly = false, skipsIgnored = false, ...rest }) =>
    usesOf(folders, word).map((use) => ({ ...use, ...rest, recursive, namesOnly, skipsIgnored })),
  );
}
