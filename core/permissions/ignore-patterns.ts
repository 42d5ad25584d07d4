import { readFileSync, type Stats, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { encodingOf } from "../config/read-settings-file.ts";
import { errnoOf, messageOf, UserError } from "../errors.ts";

const MAX_BYTES = 256 * 1024;
const MAX_FILES = 32;

export interface IgnorePatterns {
  patterns: string[];
  /** Each file that was looked for, with its `stampOf`. */
  sources: Map<string, string>;
  warnings: string[];
}

/** Changes when the file does. Empty when there is no such file. */
export function stampOf(path: string): string {
  const stats = fileStats(path);
  return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : "";
}

/** The patterns of an ignore file, with those of the files that its `!include` lines name. */
export function readIgnorePatterns(file: string): IgnorePatterns {
  const sources = new Map<string, string>();
  const warnings: string[] = [];

  function patternsOf(path: string): string[] {
    if (sources.has(path)) return [];
    if (sources.size === MAX_FILES) throw unreadable(file, `it includes more than ${MAX_FILES} files`);
    sources.set(path, stampOf(path));

    return linesOf(path).flatMap((line, index) => {
      const name = /^!include\s+(.+)/i.exec(line)?.[1]?.replace(/^(["'])(.*)\1$/, "$2");
      if (name === undefined) return patternOf(line);

      const included = resolve(dirname(path), name.replaceAll("\\", "/"));
      if (fileStats(included)) return patternsOf(included);
      sources.set(included, "");
      warnings.push(`${path} line ${index + 1}: ${name} is not a file, so it hides nothing. Check the name.`);
      return [];
    });
  }

  return { patterns: patternsOf(file), sources, warnings };
}

/** Where git would match nothing, the line is taken as it was meant: a slip must not expose a file. */
function patternOf(line: string): string[] {
  if (line === "" || line.startsWith("#")) return [];
  return [
    line
      .normalize()
      .replace(/\\(?=[\p{L}\p{N}_.]|$)/gu, "/")
      .replace(/^(!?)\.\//, "$1/")
      // A name in a legacy code page. Some have ASCII as the second byte of a character.
      .replace(/[^/*]*\ufffd[^/*.]*/g, (part) => `${/^[ -~]*/.exec(part)?.[0]}*`),
  ];
}

function linesOf(path: string): string[] {
  if ((fileStats(path)?.size ?? 0) > MAX_BYTES) throw unreadable(path, "it is larger than 256 KB");
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw unreadable(path, errnoOf(error) ?? messageOf(error));
  }
  // PowerShell's `>>` appends UTF-16 to a file of any encoding, which leaves a NUL beside each letter.
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replaceAll("\0", "");
  return text.split(/\r\n?|\n/).map((line) => (line.endsWith("\\ ") ? line.trimStart() : line.trim()));
}

function fileStats(path: string): Stats | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  } catch {
    // The folder cannot be entered, so nothing in it can be read either.
    return undefined;
  }
}

function unreadable(path: string, cause: string): UserError {
  return new UserError(
    "config",
    `Cannot use ${path}: ${cause}. Until it is mended or removed, nothing in its folder is read.`,
  );
}
