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
    return decode(readFileSync(path)).replace(/\r\n?/g, "\n");
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    throw new UserError("config", `Cannot read ${path}: ${messageOf(error)}`);
  }
}

function decode(bytes: Buffer): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new Error("it is not UTF-8 or UTF-16 text. Save it as UTF-8.");

  // A legacy code page does no harm in a comment. In a deny rule, a wrong guess at it would.
  const line = text
    .split("\n")
    .findIndex((content) => content.replace(/(^|\s)#[^"']*$|^\s*#.*/, "").includes("\uFFFD"));
  if (line >= 0) throw new Error(`line ${line + 1} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  return text;
}

/** Without a mark, UTF-16 shows in the zero half of the first character. */
function encodingOf([first, second]: Buffer) {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
