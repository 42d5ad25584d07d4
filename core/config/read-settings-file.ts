import { readFileSync, statSync } from "node:fs";
import { errnoOf, messageOf, UserError } from "../errors.ts";

const MAX_BYTES = 1024 * 1024;

/**
 * The text of a small settings file with LF line ends, or undefined when there is none.
 * Synchronous, because at this size a trip through the thread pool costs more than the read.
 */
export function readSettingsFile(path: string): string | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is not a regular file. Name the file itself.");
    if (stats.size > MAX_BYTES) throw new Error("it is larger than 1 MB. Is it the right file?");
    const text = decode(readFileSync(path)).replace(/\r\n?/g, "\n");
    // Text pasted from a web page has no-break spaces in its indentation and after its keys.
    return text.replace(/^[ \u00a0-]*(?:[\w<]+:[ \u00a0]+)?/gm, (lead) => lead.replaceAll("\u00a0", " "));
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    throw new UserError("config", `Cannot read ${path}: ${messageOf(error)}`);
  }
}

function decode(bytes: Buffer): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new Error("it is not UTF-8 or UTF-16 text. Save it as UTF-8.");

  // A legacy code page does no harm in a comment. In a deny rule, a wrong guess at it would.
  const line = text.split("\n").findIndex((content) => withoutComment(content).includes("\uFFFD"));
  if (line >= 0) throw new Error(`line ${line + 1} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return text;
}

function withoutComment(line: string): string {
  const start = line.search(/(^|\s)#|^\s*\/\//);
  const code = start < 0 ? line : line.slice(0, start);
  const endsInQuotes = /["']/.test(code.replace(/"[^"]*"|'[^']*'/g, ""));
  return endsInQuotes ? line : code;
}

/** Without a mark, UTF-16 shows in the zero half of the first character. */
export function encodingOf([first, second]: Buffer) {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
