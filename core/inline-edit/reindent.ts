import { indentOf } from "../workspace/edit/indent.ts";

const shortest = (indents: string[]): string | undefined =>
  indents.reduce<string | undefined>(
    (least, indent) => (least === undefined || indent.length < least.length ? indent : least),
    undefined,
  );

/** Gives the lines of a reply, in order, the depth of the `old` ones, and the `file`'s tabs or spaces. */
export function reindenter(old: readonly string[], file: readonly string[]): (line: string) => string {
  const filled = old.filter((line) => line.trim());
  const own = new Set(filled);
  // The stars of a block comment are one space in, whatever the file indents with.
  const indents = file.filter((line) => /^[ \t]+[^\s*]/.test(line)).map(indentOf);
  const usesTabs = indents.length > 0 && indents.every((indent) => indent[0] === "\t");
  const usesSpaces = indents.length > 0 && indents.every((indent) => indent[0] === " ");
  const step = shortest(indents) ?? "";
  const base = shortest(filled.map(indentOf)) ?? indentOf(old[0] ?? "");

  let spacesPerTab: number | undefined;
  let shift: string | undefined;
  let isFirstOnly = false;

  const converted = (indent: string): string => {
    if (usesSpaces) return indent.replaceAll("\t", step);
    if (!usesTabs || !indent.startsWith("  ")) return indent;
    const depth = shift === undefined ? Math.max(1, base.length) : 1;
    spacesPerTab ??= Math.max(2, Math.floor(indent.length / depth));
    return indent.replaceAll(" ".repeat(spacesPerTab), "\t");
  };

  return (line) => {
    if (line.trim() === "") return "";
    // Converting would turn what the model left alone into a change.
    if (!shift && own.has(line)) {
      shift = "";
      return line;
    }
    const indent = converted(indentOf(line));
    if (shift === undefined) {
      const wanted = filled[0]?.trim() === line.trim() ? indentOf(filled[0]) : base;
      shift = wanted.slice(indent.length);
      isFirstOnly = indent === "";
    } else if (isFirstOnly) {
      // Some servers trim the start of a reply, and so only its first line.
      isFirstOnly = false;
      if (line === filled[1]) shift = "";
    }
    return shift + indent + line.trimStart();
  };
}
