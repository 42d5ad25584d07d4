import { depthOf, indentOf } from "./lexer.ts";
import type { Site } from "./site.ts";

/** The special tokens of every family, since a server may run another model than its name says. */
const MARKER =
  /<[|｜][\w▁ ]{2,30}[|｜]>|<(?:fim[_-]\w+|file_sep|repo_name|PRE|SUF|MID|EOT|CURSOR)>|\[(?:PREFIX|SUFFIX|MIDDLE)\]|<\/s>/;
const OPENING_MARKER = /^ ?(?:<\|?fim_middle\|?>|<｜fim▁end｜>|<MID>|\[MIDDLE\]|<CURSOR>)/;

/** Shorter text may well be meant twice, as in `a.a`. */
const MIN_ECHO_LENGTH = 4;
const MAX_CYCLE_LINES = 4;

/** The model's text up to its first marker. `ended` says that there was one. */
export function withoutMarkers(raw: string): { text: string; ended: boolean } {
  const text = raw.replace(/\r\n?/g, "\n").replace(OPENING_MARKER, "");
  const at = text.search(MARKER);
  return at < 0 ? { text, ended: false } : { text: text.slice(0, at), ended: true };
}

/** Without what the cursor's line already has: its text, its indentation, or the space before the cursor. */
export function withoutEcho(text: string, { before, blockDepth }: Site): string {
  const typed = before.trimStart();
  if (typed === "")
    return before !== "" && depthOf(before) >= blockDepth ? text.replace(/^[ \t]+/, "") : text;

  const unindented = text.replace(/^[ \t]+/, "");
  if (typed.length >= MIN_ECHO_LENGTH && unindented.startsWith(typed)) return unindented.slice(typed.length);
  return typed.endsWith(" ") ? unindented : text;
}

/** Cut after the first round of whatever the model has begun to say over and over. */
export function withoutRepetition(text: string): { text: string; ended: boolean } {
  const lines = text.split("\n");
  const keys = lines.map((line) => line.trim());
  for (let start = 0; start < lines.length; start++) {
    for (let length = 1; length <= MAX_CYCLE_LINES && start + 3 * length <= lines.length; length++) {
      const round = (index: number): string =>
        keys.slice(start + index * length, start + (index + 1) * length).join("\n");
      if (/\w/.test(round(0)) && round(0) === round(1) && round(0) === round(2)) {
        return { text: lines.slice(0, start + length).join("\n"), ended: true };
      }
    }
  }

  // Rows of zeros and rules of dashes are real code, so only a run with a letter in it counts.
  const stutter = /(\S.{1,39}?)\1{5,}/g;
  const run = [...text.matchAll(stutter)].find(
    ([, unit]) => /[a-z]{2}/i.test(unit ?? "") && !/^\W*(0x\w+|ff)\W*$/i.test(unit ?? ""),
  );
  return run
    ? { text: text.slice(0, run.index + (run[1]?.length ?? 0)), ended: true }
    : { text, ended: false };
}

/** With tabs or spaces, as the file has them. The first line goes on from the cursor, and is left alone. */
export function reindented(text: string, { indent, language }: Site): string {
  // A recipe must start with a tab, whatever the rest of its file has.
  if (!indent || language.id === "makefile") return text;
  const [first = "", ...rest] = text.split("\n");
  if (indent !== "\t")
    return [first, ...rest.map((line) => line.replace(/^\t+/, (tabs) => indent.repeat(tabs.length)))].join(
      "\n",
    );

  const width = rest.some((line) => /^ +$/.test(indentOf(line)) && indentOf(line).length % 4 === 2) ? 2 : 4;
  const tabbed = (spaces: string): string =>
    "\t".repeat(Math.floor(spaces.length / width)) + " ".repeat(spaces.length % width);
  return [first, ...rest.map((line) => line.replace(/^ +/, tabbed))].join("\n");
}
