/** More backticks than any run in the text, so that the text cannot close its own block. */
function ticks(text: string, least: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(least, longest + 1));
}

export const fenceFor = (text: string): string => ticks(text, 3);

export function inlineCode(text: string): string {
  const padding = text.includes("`") ? " " : "";
  return [ticks(text, 1), text.replace(/\s*\n\s*/g, " "), ticks(text, 1)].join(padding);
}

export function codeBlock(text: string, language = ""): string {
  const fence = fenceFor(text);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}
