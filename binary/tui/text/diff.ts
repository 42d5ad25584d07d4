import type { FileDiff } from "../../../protocol/items.ts";
import { type DiffLine, parsePatch } from "../../../protocol/parse-patch.ts";
import { dim, indent, type Line, shaded, spaces, span, wrap } from "./line.ts";

const LOOKS = {
  added: { sign: "+", color: "green" },
  removed: { sign: "-", color: "red" },
  same: { sign: " ", color: undefined },
} as const;

export function diffStat({ added, removed }: Pick<FileDiff, "added" | "removed">): Line {
  return [span(`+${added}`, { color: "green" }), span(` -${removed}`, { color: "red" })];
}

/** Long lines wrap: nothing of a change is out of sight. */
export function diffLines({ patch }: Pick<FileDiff, "patch">, width: number): Line[] {
  const lines = parsePatch(patch);
  const digits = String(lines.reduce((most, { number = 0 }) => Math.max(most, number), 0)).length;
  return lines.flatMap((line) => rowsOf(line, digits, width));
}

function rowsOf(
  { type, text, number, changed: [start, end] = [0, 0] }: DiffLine,
  digits: number,
  width: number,
) {
  if (type === "gap") return indent(wrap([dim(text || "⋯")], width - digits - 1), spaces(digits + 1));

  const { sign, color } = LOOKS[type];
  const parts = [
    span(text.slice(0, start), { color }),
    span(text.slice(start, end), { color, bold: true }),
    span(text.slice(end), { color }),
  ];
  const code = indent(wrap(parts, width - digits - 3, { exact: true }), span(`${sign} `, { color }));
  const rows = indent(code, dim(`${String(number).padStart(digits)} `));
  return type === "same" ? rows : rows.map((row) => shaded(row, width, type));
}
