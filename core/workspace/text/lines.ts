/** With every line end as LF. */
export function normalizeEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** What lines are numbered by. Like other tools, that is LF, unless the text has only CR. */
export function lineSeparator(text: string): string {
  return text.includes("\n") || !text.includes("\r") ? "\n" : "\r";
}

/** The lines as they are numbered, each with its end. */
export function numberedLines(text: string): string[] {
  const separator = lineSeparator(text);
  const lines: string[] = [];
  for (let at = 0; at < text.length; ) {
    const end = text.indexOf(separator, at) + 1 || text.length;
    lines.push(text.slice(at, end));
    at = end;
  }
  return lines;
}

/** The lines, each with its end, where LF, CRLF and a lone CR all end one. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

export function endOf(line: string): string {
  if (line.endsWith("\n")) return line.endsWith("\r\n") ? "\r\n" : "\n";
  return line.endsWith("\r") ? "\r" : "";
}

export function withoutEnd(line: string): string {
  return line.slice(0, line.length - endOf(line).length);
}

/** At most `length` units, never ending in half a character. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, "");
}
