/** All control characters but tab and line feed, and the marks that reorder text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const CONTROLS = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Text from a model, a file or a command, made unable to steer a terminal. */
export function plainText(text: string): string {
  return text.replace(CONTROLS, (character) => (character === "\r" ? "" : escaped(character)));
}

export function oneLine(text: string, width: number): string {
  const characters = [
    ...plainText(text.slice(0, 4 * width))
      .replace(/\s+/g, " ")
      .trim(),
  ];
  return characters.length > width ? `${characters.slice(0, width - 1).join("")}…` : characters.join("");
}

/** Resolves when standard output takes no more: its reader has gone, as in `axle … | head`, or its disk is full. */
export const outputClosed: Promise<NodeJS.ErrnoException> = new Promise((resolve) => {
  process.stdout.on("error", resolve);
  process.stderr.on("error", () => {});
});

export function print(text: string): void {
  process.stdout.write(`${plainText(text)}\n`);
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value).replace(CONTROLS, escaped)}\n`);
}

const STYLES = { plain: "0", dim: "2", red: "31", green: "32", yellow: "33" } as const;

/** Progress and errors go to standard error, which keeps standard output for the result. */
export function report(text: string, style: keyof typeof STYLES = "plain"): void {
  const coloured = style !== "plain" && process.stderr.isTTY && !process.env.NO_COLOR;
  process.stderr.write(
    coloured ? `\x1b[${STYLES[style]}m${plainText(text)}\x1b[0m\n` : `${plainText(text)}\n`,
  );
}

/** Writes over the last line of progress. Says whether standard error is a terminal that can show it. */
export function showProgress(text: string): boolean {
  const isLive = process.stderr.isTTY === true && process.env.TERM !== "dumb";
  // A line that wraps could not be written over.
  if (isLive) process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  return isLive;
}
