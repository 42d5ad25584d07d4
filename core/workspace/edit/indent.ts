/** Gives a line of the model's text the indentation that it should have in the file. */
export type Reindent = (line: string) => string;

export interface IndentPair {
  searched: string;
  found: string;
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? "";
}

/**
 * Explains how the searched lines are indented against the file's: by one shift for all of them,
 * with tabs for spaces or the reverse. If nothing does, the nesting that was meant is unclear.
 */
export function fitIndent(pairs: IndentPair[], written: string[], nearby: string[]): Reindent | undefined {
  const inFile = [...pairs.map(({ found }) => found), ...indentsOf(nearby)];
  const inText = [...pairs.map(({ searched }) => searched), ...indentsOf(written)];
  const usesTabs = (indents: string[]) =>
    indents.find((indent) => indent.length > 1 || indent === "\t")?.[0] === "\t";
  const tabs = usesTabs(inFile) || (inFile.every((indent) => indent === "") && usesTabs(inText));

  const shiftAt = (tab: number) => {
    const shifts = new Set(pairs.map(({ searched, found }) => width(found, tab) - width(searched, tab)));
    return shifts.size === 1 ? [...shifts][0] : undefined;
  };
  const sizes = [4, 2, 8, 3];
  const likeliestFirst = [
    ...stepOf(tabs ? inText : inFile),
    ...sizes.filter((size) => shiftAt(size) === 0),
    ...sizes,
  ];
  const tab = likeliestFirst.find((size) => shiftAt(size) !== undefined);
  if (tab === undefined) return undefined;

  const shift = shiftAt(tab) ?? 0;
  if (indentsOf(written).some((indent) => width(indent, tab) + shift < 0)) return undefined;
  const known = new Map(pairs.map(({ searched, found }) => [searched, found]));

  return (line) => {
    if (line.trim() === "") return "";
    const indent = indentOf(line);
    const columns = width(indent, tab) + shift;
    const made = tabs
      ? "\t".repeat(Math.floor(columns / tab)) + " ".repeat(columns % tab)
      : " ".repeat(columns);
    return (known.get(indent) ?? made) + line.slice(indent.length);
  };
}

function indentsOf(lines: string[]): string[] {
  return lines.filter((line) => line.trim() !== "").map(indentOf);
}

/** The spaces of one level of nesting, if the indents show it. */
function stepOf(indents: string[]): number[] {
  const widths = new Set(indents.filter((indent) => !indent.includes("\t")).map(({ length }) => length));
  return [2, 4].filter((step) => [...widths].some((columns) => widths.has(columns + step))).slice(0, 1);
}

function width(indent: string, tab: number): number {
  let columns = 0;
  for (const character of indent) columns += character === "\t" ? tab - (columns % tab) : 1;
  return columns;
}
