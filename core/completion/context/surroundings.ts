import { setTimeout as sleep } from "node:timers/promises";
import { displayPath, type Workspace } from "../../workspace/workspace.ts";
import { type Cursor, copyOf, textAround } from "../cursor.ts";
import type { Snippet } from "../models/fill-request.ts";
import { importsOf } from "./imports.ts";
import { type Found, importedDefinitions, indexedParts, openFileParts, type Sources } from "./sources.ts";

/** The cursor is at another place once it has moved this many characters. */
const PLACE_LENGTH = 3000;
const NEAR_LENGTH = 800;
const MAX_AGE_MS = 60_000;
/** Only the first request in a file waits for its context, and only this long. */
const FIRST_WAIT_MS = 150;
const MAX_RECENT_EDITS = 3;

interface Gathered {
  path: string;
  offset: number;
  imports: string;
  at: number;
  found: { imported: Found[]; edited: Found[]; open: Found[]; indexed: Found[] };
}

/**
 * Code from elsewhere that bears on the cursor. It is gathered beside the requests, and kept while the user works
 * in one place, so a keystroke waits for no file and each prompt starts like the last.
 */
export class Surroundings {
  private gathered?: Gathered;
  private place?: Found & { offset: number; length: number; edited: boolean };
  private recentEdits: Found[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly sources: Sources,
    private readonly signal: AbortSignal,
  ) {}

  /** Call for each keystroke. A place at which the text changed becomes a recent edit when the cursor leaves it. */
  visit(cursor: Cursor): void {
    const { path, offset, text } = cursor;
    const last = this.place;
    const stays = last !== undefined && isSamePlace(last, cursor);
    if (last?.edited && !stays) this.recentEdits = [last, ...this.recentEdits].slice(0, MAX_RECENT_EDITS);

    const edited = stays && (last.edited || last.length !== text.length);
    this.place = { path, offset, length: text.length, edited, text: copyOf(near(cursor)) };
  }

  /** The most useful first, as many as fit in `budget` characters. */
  async snippets(cursor: Cursor, language: string, budget: number): Promise<Snippet[]> {
    const { found } = await this.current(cursor, language);
    const snippets: Snippet[] = [];
    let left = budget;
    for (const { path, text } of [...found.imported, ...found.edited, ...found.open, ...found.indexed]) {
      const name = displayPath(this.workspace, path);
      const isKnown = snippets.some((other) => other.name === name && path !== cursor.path);
      // Asked again, since an ignore rule may have been added since it was read.
      if (!text || isKnown || name.length + text.length > left || !this.sources.admits(path)) continue;
      snippets.push({ name, text });
      left -= name.length + text.length;
    }
    return snippets;
  }

  private async current(cursor: Cursor, language: string): Promise<Gathered> {
    const { path, text, offset } = cursor;
    const imports = importsOf(path, text, language, this.workspace.root);
    const key = JSON.stringify(imports);
    const last = this.gathered;
    if (last && isSamePlace(last, cursor) && last.imports === key && Date.now() - last.at < MAX_AGE_MS)
      return last;

    const kept = last?.path === path ? last.found : { imported: [], open: [], indexed: [] };
    const found: Gathered["found"] = { ...kept, edited: this.recentEdits };
    this.gathered = { path, offset, imports: key, at: Date.now(), found };

    // Context is a help, so a source that fails is only left out.
    const fill = (kind: keyof typeof found, parts: Promise<Found[]>): Promise<unknown> =>
      parts.then((all) => Object.assign(found, { [kind]: all })).catch(() => {});
    const code = near(cursor);
    const gathering = Promise.all([
      fill("imported", importedDefinitions(imports, this.sources)),
      fill("open", openFileParts(path, code, this.sources, this.signal)),
      fill("indexed", indexedParts(path, code, this.sources, this.signal)),
    ]);
    const { gathered } = this;
    if (last?.path !== path) await Promise.race([gathering, sleep(FIRST_WAIT_MS)]);
    return gathered;
  }
}

function isSamePlace(place: { path: string; offset: number }, { path, offset }: Cursor): boolean {
  return place.path === path && Math.abs(place.offset - offset) < PLACE_LENGTH;
}

function near(cursor: Cursor): string {
  const { prefix, suffix } = textAround(cursor, NEAR_LENGTH);
  return (prefix + suffix).trim();
}
