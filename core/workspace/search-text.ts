import { errnoOf } from "../errors.ts";
import {
  MAX_MATCHES,
  MAX_MATCHES_IN_FILE,
  type Match,
  ripgrep,
  ripgrepText,
  type SearchQuery,
  type SearchResult,
  spansLines,
  TIME_LIMIT_SECONDS,
} from "./ripgrep.ts";
import { type detectEncoding, serialDetector } from "./text/detect.ts";
import { lineSeparator } from "./text/lines.ts";
import { loadText, MAX_TEXT_BYTES } from "./text-file.ts";

const NAMES_NON_ASCII = /[^\0-\x7f]|\\[pu]|\\x[{89a-f]/i;
/** A byte that starts no character, or a character that is cut short or runs on. */
const NOT_UTF8 = [
  String.raw`(?-u)(?:^|[\x01-\x7f]|[\xc2-\xdf][\x80-\xbf])[\x80-\xbf]|[\xc0\xc1\xf5-\xff]`,
  String.raw`(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf])(?:[^\x80-\xbf]|$)`,
].join("|");
const BATCH_CHARACTERS = 500_000;

/** The texts of several files, one after another, so that one ripgrep serves them all. */
interface Batch {
  text: string;
  files: { path: string; linesBefore: number }[];
}

/**
 * ripgrep takes a file for UTF-8 whose lines end in LF. Those that are not are decoded and searched again.
 * Only a regex that names a character outside ASCII pays for finding them.
 */
export async function searchText(query: SearchQuery, signal: AbortSignal): Promise<SearchResult> {
  const timeout = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  const [result, legacy] = await Promise.all([
    ripgrep(query, signal),
    NAMES_NON_ASCII.test(query.regex)
      ? ripgrep({ ...query, regex: NOT_UTF8, firstOnly: true }, signal)
      : undefined,
  ]);
  result.stopped ??= legacy?.stopped;

  const oneLiners = [...result.files].filter(([, [first]]) => first && mayBeManyLines(first));
  const paths = new Set([...oneLiners.map(([path]) => path), ...(legacy?.files.keys() ?? [])]);
  try {
    await searchAgain([...paths].sort(), query, result, AbortSignal.any([signal, timeout]));
  } catch (error) {
    signal.throwIfAborted();
    if (!timeout.aborted) throw error;
    result.stopped = "time";
  }
  return result;
}

function mayBeManyLines({ line, bytes }: Match): boolean {
  return line === 1 && bytes.subarray(0, -1).includes("\r");
}

async function searchAgain(
  paths: Iterable<string>,
  query: SearchQuery,
  result: SearchResult,
  signal: AbortSignal,
): Promise<void> {
  let count = 0;
  // A match must not run from one file into the next.
  for await (const { text, files } of batches(
    paths,
    spansLines(query.regex) ? 0 : BATCH_CHARACTERS,
    signal,
  )) {
    for (const { path } of files) result.files.delete(path);
    for await (const match of ripgrepText(query, text, signal)) {
      const file = files.findLast(({ linesBefore }) => linesBefore < match.line);
      if (!file) continue;
      const matches = result.files.get(file.path) ?? [];
      result.files.set(file.path, matches);
      if (matches.length >= MAX_MATCHES_IN_FILE) continue;

      matches.push({ ...match, line: match.line - file.linesBefore });
      if (++count >= MAX_MATCHES || matches.length >= MAX_MATCHES_IN_FILE) result.stopped = "count";
      if (count >= MAX_MATCHES) return;
    }
  }
}

async function* batches(paths: Iterable<string>, size: number, signal: AbortSignal): AsyncGenerator<Batch> {
  let batch: Batch = { text: "", files: [] };
  let lines = 0;
  const detect = serialDetector();
  for (const path of paths) {
    const text = await linesIn(path, detect, signal);
    if (text === undefined) continue;
    batch.files.push({ path, linesBefore: lines });
    batch.text += text;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
    if (batch.text.length <= size) continue;

    yield batch;
    batch = { text: "", files: [] };
    lines = 0;
  }
  if (batch.files.length > 0) yield batch;
}

/** With LF after every line. Undefined for a file that is huge, is not text or can no longer be read. */
async function linesIn(
  path: string,
  detect: typeof detectEncoding,
  signal: AbortSignal,
): Promise<string | undefined> {
  const file = await loadText(path, signal, MAX_TEXT_BYTES, detect).catch((error) => {
    signal.throwIfAborted();
    if (!errnoOf(error)) throw error;
  });
  if (file?.type !== "text") return undefined;
  const text = lineSeparator(file.text) === "\r" ? file.text.replaceAll("\r", "\n") : file.text;
  return text.endsWith("\n") ? text : `${text}\n`;
}
