export type Target =
  { type: "ratio"; atMost: number } | { type: "value"; atMost: number } | { type: "floor"; atLeast: number };

export interface Figure {
  name: string;
  /** NaN when this system cannot measure it. */
  value: number;
  unit: string;
  /** Measured in the same run, in the same unit. */
  baseline?: { name: string; value: number };
  target?: Target;
}

export type Verdict = "met" | "missed" | "not judged";

export function verdictOf(figure: Figure): Verdict {
  const { target } = figure;
  const judged = target?.type === "ratio" ? ratioOf(figure) : figure.value;
  if (!target || Number.isNaN(judged)) return "not judged";
  const isMet = target.type === "floor" ? judged >= target.atLeast : judged <= target.atMost;
  return isMet ? "met" : "missed";
}

export function formatFigures(figures: Figure[]): string {
  const rows = figures.map((figure) => {
    const { name, value, unit, baseline, target } = figure;
    return [
      name,
      quantity(value, unit),
      baseline ? `${quantity(baseline.value, unit)} (${baseline.name})` : "",
      baseline ? quantity(ratioOf(figure), "") : "",
      target ? describe(target, unit) : "",
      target ? verdictOf(figure) : "",
    ];
  });
  return formatTable(["figure", "Axle", "baseline", "ratio", "target", "result"], rows);
}

/** Markdown, padded so that it also reads in a terminal. */
export function formatTable(head: string[], rows: string[][]): string {
  const widths = head.map((title, at) =>
    Math.max(3, title.length, ...rows.map((row) => row[at]?.length ?? 0)),
  );
  const line = (cells: string[]) =>
    `| ${widths.map((width, at) => (cells[at] ?? "").padEnd(width)).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

export function quantity(value: number, unit: string): string {
  if (Number.isNaN(value)) return "not measured";
  const digits = value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return `${value.toLocaleString("en-US", digits)} ${unit}`.trimEnd();
}

function ratioOf({ value, baseline }: Figure): number {
  return baseline ? value / baseline.value : Number.NaN;
}

function describe(target: Target, unit: string): string {
  switch (target.type) {
    case "ratio":
      return `ratio ≤ ${quantity(target.atMost, "")}`;
    case "value":
      return `≤ ${quantity(target.atMost, unit)}`;
    case "floor":
      return `≥ ${quantity(target.atLeast, unit)}`;
  }
}
