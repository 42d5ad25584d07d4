import { ToolError } from "../../errors.ts";
import { normalizeEnds } from "../text/lines.ts";
import type { Splice } from "../text/splice.ts";
import type { Edit } from "./edit.ts";
import { explainMiss, showLines } from "./explain-miss.ts";
import { indexLines, type LineIndex, lineAt, occurrences } from "./line-index.ts";
import { matchLines, matchPartLines } from "./match-lines.ts";

const MAX_MATCHES = 100_000;
const MAX_FAULTS = 3;
const MAX_LISTED = 10;

/** Edits did not apply. `absent` holds the searches that are nowhere in the file. */
export class EditMiss extends ToolError {
  constructor(
    message: string,
    readonly absent: readonly string[],
  ) {
    super(message);
  }
}

/** A text with LF line ends. Most edits match exactly, so its lines are indexed only on demand. */
interface Subject {
  text: string;
  index(): LineIndex;
}

/** The places of an edit, or why it has none, or `undefined` if the search is absent. */
type Outcome = Splice[] | string | undefined;

/** Finds where each edit goes. All are matched against the same text, so their order does not matter. */
export function matchEdits(original: string, edits: readonly Edit[]): Splice[] {
  const text = normalizeEnds(original);
  let index: LineIndex | undefined;
  const subject: Subject = { text, index: () => (index ??= indexLines(text)) };

  const placed: (Splice & { number: number })[] = [];
  const faults: string[] = [];
  const absent: string[] = [];

  for (const [position, given] of edits.entries()) {
    const edit = { ...given, search: normalizeEnds(given.search), replace: normalizeEnds(given.replace) };
    const outcome = locate(subject, edit);
    if (Array.isArray(outcome)) {
      for (const splice of outcome) placed.push({ ...splice, number: position + 1 });
      continue;
    }

    if (outcome === undefined) absent.push(edit.search);
    const name = edits.length === 1 ? "The search" : `The search of edit ${position + 1}`;
    faults.push(`${name} ${outcome ?? chained(edits, position) ?? explainMiss(subject.index(), edit)}`);
    if (faults.length === MAX_FAULTS) break;
  }

  placed.sort((a, b) => a.start - b.start || a.end - b.end);
  for (const [position, splice] of placed.entries()) {
    const previous = placed[position - 1];
    if (!previous || (splice.start >= previous.end && text !== "")) continue;
    const [first, second] = [previous.number, splice.number].sort((a, b) => a - b);
    faults.push(
      `Edit ${second} overlaps edit ${first} at line ${lineAt(subject.index(), splice.start) + 1}: ` +
        "it searches for text that the other one replaces. Join them into one edit.",
    );
    break;
  }

  if (faults.length === 0) return inOriginal(original, placed);
  if (edits.length > 1) faults.push("Edits apply together or not at all, so send the others again too.");
  throw new EditMiss(faults.join("\n\n"), absent);
}

function locate(subject: Subject, edit: Edit): Outcome {
  if (edit.search === "") {
    if (subject.text === "") return [{ start: 0, end: 0, text: edit.replace }];
    return "is empty. Give the text to replace, or use write_to_file for the whole file.";
  }

  const found = edit.wholeLines ? locateLines(subject, edit) : locateText(subject, edit);
  if (!Array.isArray(found)) return found;
  if (found.length > MAX_MATCHES) return `matches more than ${MAX_MATCHES} times, which is the limit.`;
  if (edit.all) return withoutOverlaps(found);

  const [only] = found;
  if (only && found.length === 1) return alreadyExtended(subject, edit, only) ?? found;

  const lines = found.slice(0, MAX_LISTED).map(({ start }) => lineAt(subject.index(), start) + 1);
  return (
    `matches ${found.length} times, at lines ${lines.join(", ")}${found.length > MAX_LISTED ? ", …" : ""}. ` +
    'Add lines around it to pick one, or set "all" to replace each.'
  );
}

function locateText(subject: Subject, edit: Edit): Outcome {
  const exact = exactMatches(subject.text, edit);
  // A match that starts inside a line's indentation would shift only the first line of the new text.
  const indented = /^[ \t]+\S/.test(edit.search);
  const cutsIndent = ({ start }: Splice) => indented && /[ \t]/.test(subject.text[start - 1] ?? "");
  const spansLines = (text: string) => text.trimEnd().includes("\n");

  const sound =
    spansLines(edit.search) || spansLines(edit.replace) ? exact.filter((at) => !cutsIndent(at)) : exact;
  if (sound.length > 0 && sound.length === exact.length) return exact;
  if (spansLines(edit.search)) {
    if (sound.length > 0 && !edit.all) return sound;
    return byLines(subject, edit) ?? matchPartLines(subject.index(), edit.search, edit.replace);
  }
  if (exact.length > 1 && !edit.all) return exact;

  const lines = byLines(subject, edit);
  return exact.length === 0 || (Array.isArray(lines) && lines.length === exact.length) ? lines : exact;
}

/** Models also put part of a line in a block. That counts unless it cuts a word in two. */
function locateLines(subject: Subject, edit: Edit): Outcome {
  const lines = byLines(subject, edit);
  if (lines !== undefined) return lines;

  const part = { search: edit.search.replace(/\n$/, ""), replace: edit.replace.replace(/\n$/, "") };
  const insideWord = (at: number) => at > 0 && /^[\p{L}\d_]{2}$/u.test(subject.text.slice(at - 1, at + 1));
  const parts = exactMatches(subject.text, part).filter(
    ({ start, end }) => !insideWord(start) && !insideWord(end),
  );
  return parts.length > 0 ? parts : undefined;
}

function exactMatches(text: string, { search, replace }: Edit): Splice[] {
  const found: Splice[] = [];
  for (const start of occurrences(text, search)) {
    if (found.push({ start, end: start + search.length, text: replace }) > MAX_MATCHES) break;
  }
  return found;
}

function byLines(subject: Subject, edit: Edit): Outcome {
  const match = matchLines(subject.index(), edit.search, edit.replace);
  switch (match.type) {
    case "found":
      return match.splices;
    case "none":
      return undefined;
    case "repetitive":
      return "matches in too many places. Add lines around it to pick one.";
    case "uneven": {
      const shown = showLines(subject.index(), match.line, match.line + edit.search.split("\n").length);
      return `differs unevenly in indentation, so the nesting meant is unclear. The real lines:\n${shown}`;
    }
  }
}

/** An edit that adds to its search still matches once it is done, and a second go would double the text. */
function alreadyExtended(subject: Subject, { search, replace }: Edit, match: Splice): string | undefined {
  const [within] = occurrences(replace, search);
  if (within === undefined || within > match.start) return undefined;

  const added = replace.slice(0, within) + replace.slice(within + search.length);
  if (!/[\p{L}\d]/u.test(added) || !subject.text.startsWith(replace, match.start - within)) return undefined;

  const line = lineAt(subject.index(), match.start - within);
  const shown = showLines(subject.index(), line, line + replace.trimEnd().split("\n").length);
  return `is part of its replacement, which the file holds, so it seems done already:\n${shown}`;
}

function chained(edits: readonly Edit[], position: number): string | undefined {
  const search = edits[position]?.search.trim();
  const source = edits.findIndex(
    ({ replace }, other) => other < position && search && replace.includes(search),
  );
  if (source < 0) return undefined;
  return `is not in the file, only in the new text of edit ${source + 1}. Join them into one edit.`;
}

function withoutOverlaps(splices: Splice[]): Splice[] {
  const kept: Splice[] = [];
  for (const splice of splices) if (splice.start >= (kept.at(-1)?.end ?? 0)) kept.push(splice);
  return kept;
}

/** Moves offsets from the text with LF ends back to the one that has CRLF. */
function inOriginal(original: string, splices: Splice[]): Splice[] {
  let pair = original.indexOf("\r\n");
  let passed = 0;
  const moved = (offset: number) => {
    for (; pair >= 0 && pair < offset + passed; passed++) pair = original.indexOf("\r\n", pair + 2);
    return offset + passed;
  };
  return splices.map(({ start, end, text }) => ({ start: moved(start), end: moved(end), text }));
}
