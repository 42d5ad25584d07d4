import { plural } from "../terminal/amounts.ts";
import { bold, type Color, clip, dim, type Line, spaces, span, spread, widthOf } from "./text/line.ts";

export interface Option<Value = unknown> {
  label: string;
  detail?: string;
  value: Value;
}

export interface PanelContent<Value> {
  title: string;
  color?: Color;
  /** It scrolls when it is too long. */
  body?(width: number): Line[];
  /** Stays in sight, between the body and the options. */
  footer?(width: number): Line[];
  options: Option<Value>[];
}

const MAX_OPTION_ROWS = 8;

/** A question to the user: a title, something to read, and options to choose from. */
export class Panel<Value = unknown> {
  selected = 0;
  private scrolled = 0;
  private page = 1;
  private body?: { width: number; lines: Line[] };

  constructor(readonly content: PanelContent<Value>) {}

  get chosen(): Option<Value> | undefined {
    return this.content.options[this.selected];
  }

  offer(options: Option<Value>[]): void {
    this.content.options = options;
    this.selected = 0;
  }

  scroll(rows: number): void {
    this.scrolled += rows;
  }

  /** Says whether the key was one that moves in a panel. */
  key(name: string): boolean {
    const count = Math.max(1, this.content.options.length);
    const isText = this.content.options.length === 0;
    if (isText && (name === "up" || name === "down")) this.scroll(name === "up" ? -1 : 1);
    else if (name === "up" || name === "ctrl+p") this.selected = (this.selected + count - 1) % count;
    else if (name === "down" || name === "ctrl+n") this.selected = (this.selected + 1) % count;
    else if (name === "pageup") this.scroll(-this.page);
    else if (name === "pagedown") this.scroll(this.page);
    else return false;
    return true;
  }

  /** Whether its body was too long for the last frame. */
  get overflows(): boolean {
    return (this.body?.lines.length ?? 0) > this.page;
  }

  /** With `isActive` false, no option is marked: Enter would not choose one. */
  lines(width: number, height: number, isActive = true): Line[] {
    const { title, color = "accent", options, body, footer } = this.content;
    const label = clip([span(`── `, { color }), bold(title)], width - 2);
    const rule = [...label, span(` ${"─".repeat(Math.max(0, width - widthOf(label) - 1))}`, { color })];
    const most = Math.max(1, Math.min(MAX_OPTION_ROWS, height - 2));
    const end = [...(footer?.(width) ?? []), ...optionLines(options, this.selected, width, most, isActive)];

    if (this.body?.width !== width) this.body = { width, lines: body?.(width) ?? [] };
    const { lines } = this.body;
    const room = Math.max(1, height - end.length - 2);
    this.page = room;
    this.scrolled = Math.max(0, Math.min(this.scrolled, lines.length - room));
    const below = Math.max(0, lines.length - room - this.scrolled);
    const hidden = [
      this.scrolled > 0 && `↑ ${this.scrolled}`,
      below > 0 && `↓ ${plural(below, "more line")}`,
    ];
    const gap = this.overflows
      ? spread([], [span(`${hidden.filter(Boolean).join("  ")} · PgUp PgDn`, { color: "yellow" })], width)
      : [];
    const hasGap = this.overflows || (lines.length > 0 && end.length > 0);
    return [rule, ...lines.slice(this.scrolled, this.scrolled + room), ...(hasGap ? [gap] : []), ...end];
  }
}

export function optionLines(
  options: Option[],
  selected: number,
  width: number,
  most: number,
  isActive = true,
) {
  const first = Math.max(0, Math.min(selected - Math.floor(most / 2), options.length - most));
  const widest = options.reduce((size, { label }) => Math.max(size, widthOf([span(label)])), 0);

  return options.slice(first, first + most).map(({ label, detail }, at): Line => {
    const isChosen = isActive && first + at === selected;
    const style = isChosen ? ({ color: "accent", bold: true } as const) : undefined;
    const isMore = (at === 0 && first > 0) || (at === most - 1 && first + most < options.length);
    const mark = isChosen ? span("❯ ", style) : dim(isMore ? (at === 0 ? "↑ " : "↓ ") : "  ");
    const column = detail ? Math.min(widest, Math.floor(width * 0.6)) : width - 2;
    const name = clip([span(label, style)], column);
    return detail
      ? clip([mark, ...name, spaces(column - widthOf(name) + 2), dim(detail)], width)
      : [mark, ...name];
  });
}
