export interface DiffLine {
  type: "added" | "removed" | "same" | "gap";
  text: string;
  /** In the new file; for a removed line, in the old one. */
  number?: number;
  /** The part that differs from the line that it replaces, or that replaces it. */
  changed?: [start: number, end: number];
}

const HUNK = /^@@ -(\d+)(?:,\d+)? \+(\d+)/;

export function parsePatch(patch: string): DiffLine[] {
  const lines: DiffLine[] = [];
  let [oldNumber, newNumber] = [0, 0];

  for (const line of patch.replace(/\n$/, "").split("\n")) {
    const hunk = HUNK.exec(line);
    const text = line.slice(1);
    if (hunk) {
      [oldNumber, newNumber] = [Number(hunk[1]), Number(hunk[2])];
      if (lines.length > 0) lines.push({ type: "gap", text: "" });
    } else if (line[0] === "+") {
      lines.push({ type: "added", text, number: newNumber++ });
    } else if (line[0] === "-") {
      lines.push({ type: "removed", text, number: oldNumber++ });
    } else if (line[0] === " ") {
      lines.push({ type: "same", text, number: newNumber++ });
      oldNumber++;
    } else if (line !== "") {
      lines.push({ type: "gap", text: line.replace(/^\\ /, "") });
    }
  }
  markChanges(lines);
  return lines;
}

/** Lines are paired only where as many were added as removed. Otherwise the pairs would be a guess. */
function markChanges(lines: DiffLine[]): void {
  const kinds = lines.map(({ type }) => type[0]).join("");
  for (const { index, 1: removed = "", 2: added = "" } of kinds.matchAll(/(r+)(a*)/g)) {
    if (removed.length !== added.length) continue;
    for (let at = index; at < index + removed.length; at++) {
      markPair(lines[at] as DiffLine, lines[at + removed.length] as DiffLine);
    }
  }
}

function markPair(before: DiffLine, after: DiffLine): void {
  const [a, b] = [[...before.text], [...after.text]];
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  if (head + tail < shorter / 3) return;

  const start = a.slice(0, head).join("").length;
  const rest = a.slice(a.length - tail).join("").length;
  for (const line of [before, after]) line.changed = [start, line.text.length - rest];
}
