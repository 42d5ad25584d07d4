import type { InlineHunk, TextEdit } from "../../protocol/methods/inline-edit.ts";
import { diffLines } from "../workspace/edit/diff-lines.ts";

/** One line of a document that has a proposal in it. `added` and `removed` hold the round that did so. */
export interface Line {
  readonly id: string;
  readonly text: string;
  readonly added?: number;
  readonly removed?: number;
  /** It is part of what the instruction is about. */
  readonly inside?: boolean;
  /** The model was given it, and has yet to keep or remove it. */
  readonly waiting?: boolean;
  /** The user wrote it after the model was asked. */
  readonly typed?: boolean;
  /** It has left the text, and only marks a place. */
  readonly gone?: boolean;
}

/** The user's lines and the model's, in the order in which they are shown. */
export type Draft = readonly Line[];

const LINE_END = /\r\n|\r|\n/g;

export const linesOf = (text: string): string[] => text.split(LINE_END);

/** A line that one round added and a later one removed is not shown, but returns if that round fails. */
export const isShown = ({ gone, added, removed }: Line): boolean => !gone && !(added && removed);

const isChange = ({ added, removed }: Line): boolean => Boolean(added || removed);

const squeezed = (text: string): string => text.replace(/\s+/g, "");

/** Takes in the user's typing. A line that they touched is theirs, whatever is decided later. */
export function withTyping(draft: Draft, text: string, newId: () => string): Draft {
  const shown = draft.filter(isShown);
  const now = linesOf(text);
  const hunks = diffLines(
    shown.map((line) => line.text),
    now,
  );
  if (hunks.length === 0) return draft;

  const changed = new Map<Line, Line>();
  const inserted = new Map<Line | undefined, Line[]>();
  for (const { oldStart, oldEnd, newStart, newEnd } of hunks) {
    const old = shown.slice(oldStart, oldEnd);
    const texts = now.slice(newStart, newEnd);
    // A formatter that runs on save must not turn old lines into ones that outlive an accept.
    if (
      old.length === texts.length &&
      old.every((line, at) => squeezed(line.text) === squeezed(texts[at] ?? ""))
    ) {
      for (const [at, line] of old.entries()) changed.set(line, { ...line, text: texts[at] ?? "" });
      continue;
    }
    const inside =
      old.length > 0
        ? old.some((line) => line.inside)
        : shown[oldStart - 1]?.inside && shown[oldStart]?.inside;
    for (const line of old) changed.set(line, { ...line, gone: true });
    inserted.set(
      shown[oldStart],
      texts.map((text) => ({ id: newId(), text, inside, typed: true })),
    );
  }
  const lines = draft.flatMap((line) => [...(inserted.get(line) ?? []), changed.get(line) ?? line]);
  return withRestored(lines.concat(inserted.get(undefined) ?? []));
}

/** A red or green line that was changed and then changed back is marked again, or a slip would outlive an accept. */
function withRestored(draft: Draft): Draft {
  const stretches: Line[][] = [[]];
  for (const line of draft) {
    if (line.gone || line.typed) stretches.at(-1)?.push(line);
    else stretches.push([line], []);
  }
  return stretches.flatMap((stretch) => {
    const marked = stretch.filter((line) => line.gone && !line.added !== !line.removed);
    if (marked.length === 0) return stretch;

    const byText = Map.groupBy(marked, ({ text }) => text);
    const restored = new Set<Line>();
    const lines = stretch.map((line) => {
      const old = line.gone ? undefined : byText.get(line.text)?.shift();
      if (old) restored.add(old);
      return old ? { ...old, gone: false } : line;
    });
    return lines.filter((line) => !restored.has(line));
  });
}

/** The changed lines of each hunk. What the user types into a hunk does not split it. */
export function hunksOf(draft: Draft): { hunk: InlineHunk; lines: Line[] }[] {
  const found: ReturnType<typeof hunksOf> = [];
  let open: (typeof found)[number] | undefined;

  for (const [index, line] of draft.filter(isShown).entries()) {
    if (!isChange(line)) {
      if (!line.typed) open = undefined;
      continue;
    }
    if (!open) {
      open = { hunk: { id: line.id, startLine: index + 1, endLine: 0, removed: [], added: [] }, lines: [] };
      found.push(open);
    }
    open.lines.push(line);
    open.hunk.endLine = index + 1;
    open.hunk[line.added ? "added" : "removed"].push(index + 1);
  }
  return found;
}

const keyOf = ({ id, text }: Line): string => `${id} ${text}`;

/** What turns `text`, which shows `from`, into one that shows `to`. Lines that stay keep their own ends. */
export function editsBetween(text: string, from: Draft, to: Draft): TextEdit[] {
  const [before, after] = [from.filter(isShown), to.filter(isShown)];
  const hunks = diffLines(before.map(keyOf), after.map(keyOf));
  if (hunks.length === 0) return [];

  const ends = [...text.matchAll(LINE_END)];
  const eol = ends[0]?.[0] ?? "\n";
  const startOf = (line: number): number => {
    const end = ends[line - 1];
    return end ? end.index + end[0].length : 0;
  };

  return hunks.map(({ oldStart, oldEnd, newStart, newEnd }) => {
    const lines = after.slice(newStart, newEnd).map((line) => line.text);
    if (oldEnd < before.length) {
      return {
        start: startOf(oldStart),
        end: startOf(oldEnd),
        text: lines.map((line) => line + eol).join(""),
      };
    }
    // The last line has no end of its own, so the one before it is taken.
    if (oldStart === 0) return { start: 0, end: text.length, text: lines.join(eol) };
    const start = ends[oldStart - 1]?.index ?? text.length;
    return { start, end: text.length, text: lines.map((line) => eol + line).join("") };
  });
}
