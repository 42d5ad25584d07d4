export interface PathUse {
  /**
   * Absolute, or relative to the folder in which the command line starts, with `cd` and `~` applied.
   * A `..` is left in, since where it leads depends on links.
   */
  path: string;
  /** False when the real path is known only at run time, as with `$file`. */
  literal: boolean;
  glob: boolean;
}

export interface PathRead extends PathUse {
  /** Everything below the path is read too. */
  recursive: boolean;
  /** Only names and sizes are read, and no contents. */
  namesOnly: boolean;
  /** Below the path, files that git ignores are not read. */
  skipsIgnored: boolean;
  /** Below the path, links are followed. */
  followsLinks?: boolean;
  /** Below the path, only files whose names match one of these globs are read. */
  onlyFiles?: string[];
  /** Below the path, folders with these names are not entered. */
  skipsFolders?: string[];
  /** It is the folder in which git runs. */
  repository?: boolean;
}

/**
 * One thing that a command line does. A redirection to or from a file is a part of its own (`> x`), so
 * a rule that allows `git status*` does not allow `git status > x`.
 */
export interface SimpleCommand {
  /** The program and its arguments, without quotes or escapes. */
  words: string[];
  /** The words in one line, after any variable assignments. This is what an allow rule should match. */
  text: string;
  readOnly: boolean;
  /** It only runs other commands, which are listed too. */
  wrapper: boolean;
  reads: PathRead[];
  writes: PathUse[];
  /** Where it may run, as far as that is known, in the form of `PathUse.path`. */
  folders?: string[];
}

export type Analysis =
  { understood: true; readOnly: boolean; commands: SimpleCommand[] } | { understood: false; reason: string };

export interface Word {
  text: string;
  /** False when the shell will put something else in its place, other than by a glob. */
  literal: boolean;
  glob: boolean;
  /** It expands a variable that may hold a secret. */
  revealing?: boolean;
}

/** A read before the working folder is applied. */
export interface WordRead extends Partial<Omit<PathRead, keyof PathUse>> {
  word: Word;
}

export interface Effect {
  readOnly: boolean;
  reads: WordRead[];
}

export class NotUnderstood extends Error {}

export function plainWord(text: string): Word {
  return { text, literal: true, glob: false };
}

export function isFixed(word: Word): boolean {
  return word.literal && !word.glob;
}

/** Whether the shell could turn it into an option. `*` can, given a file named `-delete`. */
export function mayBecomeOption(word: Word): boolean {
  return !word.literal || (word.glob && /^[-*?[]/.test(word.text));
}
