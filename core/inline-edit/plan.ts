import { UserError } from "../errors.ts";
import { diffLines } from "../workspace/edit/diff-lines.ts";
import { linesOf } from "./draft.ts";
import type { Author, Span } from "./edit-session.ts";
import type { Move } from "./follow.ts";
import { gapsBeside } from "./gaps.ts";
import { largestShrink, placeCode, spanOfCode } from "./place-code.ts";
import type { Passage } from "./request.ts";
import { refuseLong, rewrite, type Writer } from "./rewrite.ts";
import { statementEnd } from "./statements.ts";

const MAX_TEXT_CHARACTERS = 2_000_000;
/** When a model's merge drops more lines than this in one place, the user is told to look. */
const QUIET_SHRINK = 2;

export interface Selection {
  startLine?: number;
  endLine?: number;
}

export type OpenWriter = (role: "edit" | "apply", signal: AbortSignal) => Promise<Writer>;

export function refuseLarge(name: string, text: string): void {
  if (text.length <= MAX_TEXT_CHARACTERS) return;
  throw new UserError(
    "usage",
    `${name} has over 2 million characters, too many to edit in place. Ask in the chat.`,
  );
}

/** Without the empty lines at its ends, which a model would not give back. One line is always left. */
function trimmed(lines: string[], { start, end }: Span): Span {
  while (end > start + 1 && !lines[end - 1]?.trim()) end--;
  while (start < end - 1 && !lines[start]?.trim()) start++;
  return { start, end };
}

/** The selected lines, or else the statement that starts on the cursor's line, or with no cursor, all. */
export function spanOf(lines: string[], { startLine, endLine }: Selection): Span {
  if (startLine === undefined) return trimmed(lines, { start: 0, end: lines.length });
  if (startLine > lines.length || (endLine ?? startLine) < startLine) {
    throw new UserError(
      "usage",
      `startLine: ${startLine} is past endLine, or past the text's ${lines.length} lines.`,
    );
  }
  const start = startLine - 1;
  const end = endLine ?? (lines[start]?.trim() ? statementEnd(lines, start) : startLine);
  return trimmed(lines, { start, end: Math.min(end, lines.length) });
}

/** An empty last line is the file's final line end, so new code goes before it. */
function keepingFinalEnd({ lines, after }: Passage, moves: Move[]): Move[] {
  if (after.length > 0 || lines.length !== 1 || lines[0] !== "") return moves;
  return moves.flatMap<Move>((move) => (move.type === "remove" ? { ...move, type: "keep" } : move));
}

export function instructed(open: OpenWriter, instructions: string[]): Author {
  return async function* (passage, signal) {
    refuseLong(passage);
    for await (const moves of rewrite(await open("edit", signal), passage, { instructions }, signal)) {
      yield moves === "restart" ? moves : keepingFinalEnd(passage, moves);
    }
    return undefined;
  };
}

function placed(result: string[]): Author {
  return async function* (passage) {
    const pieces: Move[][] = [];
    let done = 0;
    for (const { oldStart, oldEnd, newStart, newEnd } of diffLines(passage.lines, result)) {
      pieces.push(
        [{ type: "keep", count: oldStart - done }],
        result.slice(newStart, newEnd).map((text) => ({ type: "add", text })),
        [{ type: "remove", count: oldEnd - oldStart }],
      );
      done = oldEnd;
    }
    yield keepingFinalEnd(passage, [...pieces.flat(), { type: "keep", count: passage.lines.length - done }]);
    return undefined;
  };
}

function merged(open: OpenWriter, code: string): Author {
  return async function* (passage, signal) {
    refuseLong(passage);
    let result: string[] = [];
    let at = 0;
    for await (const moves of rewrite(await open("apply", signal), passage, { code }, signal)) {
      if (moves === "restart") [result, at] = [[], 0];
      else {
        for (const move of moves) {
          if (move.type === "add") result.push(move.text);
          else at += move.count;
          if (move.type === "keep") result.push(...passage.lines.slice(at - move.count, at));
        }
      }
      yield moves;
    }
    const shrink = largestShrink(passage.lines, result);
    return shrink > QUIET_SHRINK
      ? `This drops ${shrink} lines in one place. Check that you want them gone.`
      : undefined;
  };
}

/** How a code block gets into a file: by rule where that is safe, and else by the `apply` model. */
export function planMerge(
  open: OpenWriter,
  name: string,
  text: string,
  code: string,
  selection: Selection,
): { span: Span; author: Author } {
  refuseLarge("The code", code);
  const lines = linesOf(text);
  const written = linesOf(code);
  const { start, end } = spanOf(written, {});
  const block = written.slice(start, end);
  if (!block[0]?.trim()) throw new UserError("usage", "The code block is empty.");

  const isGap = gapsBeside(lines);
  const isSelection = selection.endLine !== undefined;
  const span = spanOf(lines, isSelection ? selection : {});
  const old = lines.slice(span.start, span.end);
  const result = placeCode(old, block, isGap, isSelection);
  if (result?.join("\n") === old.join("\n")) throw new UserError("usage", `${name} already holds this code.`);
  if (result) return { span, author: placed(result) };

  if (text.trim() === "") {
    const gap = JSON.stringify(block.find(isGap)?.trim());
    throw new UserError(
      "usage",
      `This code leaves something out at ${gap}, and ${name} has nothing to fill it.`,
    );
  }
  return { span: (!isSelection && spanOfCode(lines, block, isGap)) || span, author: merged(open, code) };
}
