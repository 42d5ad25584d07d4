import { VERSION } from "../../core/version.ts";
import type { App } from "./app.ts";
import { optionLines } from "./panel.ts";
import type { Frame } from "./screen.ts";
import { activityLines, shortPath, statusLine } from "./status.ts";
import { noticeLines } from "./text/item-lines.ts";
import { bold, clip, dim, type Line, type Style, spaces, span, spread, widthOf } from "./text/line.ts";

const MIN_SIZE = { width: 24, height: 8 };
const MARGIN = 1;
const SUGGESTION_ROWS = 8;

/** The whole screen, from the bottom up. The conversation gets the rows that are left. */
export function frameOf(app: App, columns: number, height: number): Frame & { conversationRows: number } {
  const { dialog, view, waiting, suggestions, transcript } = app;
  const width = columns - 2 * MARGIN;
  const editor = dialog ? app.screen.field : app.screen.composer;
  if (columns < MIN_SIZE.width || height < MIN_SIZE.height) {
    return { lines: [clip([dim("Too small")], columns)], conversationRows: 0 };
  }

  const hasInput = !dialog || dialog.placeholder !== undefined;
  const inputRows = Math.min(editor.rows, Math.max(1, Math.floor(height / 3)));
  const keys = dialog?.panel.content.options.length
    ? "↑↓ move · Enter chooses · Esc goes back"
    : "Esc goes back";
  const bottom = [
    ...(hasInput ? inputBox(app, width, inputRows, editor.text === "") : [[]]),
    [spaces(1), ...(dialog ? clip([dim(keys)], width - 2) : statusLine(app, width - 2))],
  ];

  const note = app.note ? noticeLines(app.note, width).slice(0, Math.floor(height / 3)) : [];
  const room = height - bottom.length - note.length - 1;
  let middle: Line[] = [];
  if (dialog) middle = dialog.panel.lines(width, room);
  else if (suggestions.options.length > 0) {
    middle = optionLines(suggestions.options, suggestions.selected, width, Math.min(SUGGESTION_ROWS, room));
  } else if (waiting) middle = waiting.panel.lines(width, room, waiting.isArmed && editor.text.trim() === "");
  else if (view) middle = activityLines(app, view, width);

  const conversationRows = Math.max(0, room - middle.length);
  const rows = view ? transcript.rows(view, width, conversationRows) : welcome(app, width);
  if (transcript.showsStart) app.loadOlder();
  const top = Array.from({ length: conversationRows }, (_, at) => rows[at] ?? []);
  const divider = transcript.isFollowing
    ? []
    : spread([], [span("↓ more below · Esc", { color: "accent" })], width);

  const lines = [...top, divider, ...middle, ...note, ...bottom].slice(-height);
  const area = { top: height - inputRows - 2, left: MARGIN + 4, width: width - 6, height: inputRows };
  return {
    lines: lines.map((line) => [spaces(MARGIN), ...line]),
    input: hasInput && dialog?.secret === undefined ? { ...area, editor } : undefined,
    conversationRows,
  };
}

function inputBox(
  { dialog, waiting, mode, isRunning }: App,
  width: number,
  rows: number,
  isEmpty: boolean,
): Line[] {
  const border: Style = mode === "plan" && !dialog ? { color: "magenta" } : { dim: true };
  const usual = isRunning ? "Steer it: this is read before the next step" : "Ask, or say what to do";
  const placeholder = dialog ? (dialog.placeholder ?? "") : (waiting?.placeholder ?? usual);
  const shown = dialog?.secret
    ? span("•".repeat(Math.min(dialog.secret.length, 24)))
    : dim(isEmpty ? placeholder : "");

  const inside = Array.from({ length: rows }, (_, at): Line => {
    const content = at === 0 ? [span("› ", { color: "accent" }), ...clip([shown], width - 6)] : [];
    return [span("│ ", border), ...content, spaces(width - 3 - widthOf(content)), span("│", border)];
  });
  const edge = "─".repeat(width - 2);
  return [[span(`╭${edge}╮`, border)], ...inside, [span(`╰${edge}╯`, border)]];
}

function welcome({ root, dialog }: App, width: number): Line[] {
  const tips = Object.entries({
    "@": "attach a file, a folder or a diff",
    "/": "commands, such as /model, /history and /undo",
    "Shift+Tab": "switch between plan and act",
    "Ctrl+J": "start a new line",
  }).map(([key, text]): Line => [span(key.padEnd(11), { color: "accent" }), dim(text)]);
  const lines = [[], [bold("Axle "), dim(VERSION)], [dim(shortPath(root))], [], ...(dialog ? [] : tips)];
  return lines.map((line) => clip([spaces(2), ...line], width));
}
