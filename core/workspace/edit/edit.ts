export interface Edit {
  search: string;
  replace: string;
  /** Replace every match. */
  all?: boolean | undefined;
  /** The texts stand for whole lines, as in a SEARCH/REPLACE block. */
  wholeLines?: boolean;
}

/** What the model asked for. It is kept so that it can be tried again on a file that has changed. */
export type Intent = { type: "edits"; edits: readonly Edit[] } | { type: "write"; content: string };
