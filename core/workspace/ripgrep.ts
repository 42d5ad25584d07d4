import { basename, dirname, relative, resolve, sep } from "node:path";
import { ToolError } from "../errors.ts";
import { ignoredFilesBelow } from "./list-ignored.ts";
import { spawnRipgrep } from "./ripgrep-program.ts";
import { isSecretFile } from "./secret-files.ts";
import type { Screen } from "./workspace.ts";

export interface SearchQuery {
  regex: string;
  /** A file or a folder, with links resolved. */
  path: string;
  isFolder: boolean;
  /** With a `/` it is matched from `path` and from `root`; without, against names. `!` leaves out. */
  glob?: string;
  root: string;
  screen?: Screen;
  /** One match of each file is enough. */
  firstOnly?: boolean;
}

export interface Match {
  line: number;
  /** The byte in the line where the match starts, from 0. */
  offset: number;
  /** The line, or the first `LINE_BYTES` or so of it, in the file's encoding. UTF-16 comes as UTF-8. */
  bytes: Buffer;
}

export interface SearchResult {
  /** By absolute path, in no order. */
  files: Map<string, Match[]>;
  /** Why there may be more. */
  stopped?: "count" | "time";
}

const LINE_BYTES = 2000;
export const TIME_LIMIT_SECONDS = 30;
export const MAX_MATCHES = 5000;
export const MAX_MATCHES_IN_FILE = 1000;

/** A name may hold a line feed, so the NUL after it is what frames a record. */
const RECORD = /([^\0]*)\0(\d+):(\d+):([^\n]*)\n/y;
/** ripgrep prints these among the matches, where they would pass for the start of the next name. */
const BINARY_NOTICE = /^.*\(found "\\0" byte around offset \d+\)\r?\n/s;

/** Searches hidden files too, but never ignored ones, secrets files or `.git`. */
export async function ripgrep(query: SearchQuery, signal: AbortSignal): Promise<SearchResult> {
  signal.throwIfAborted();
  const cwd = query.isFolder ? query.path : dirname(query.path);
  const timeout = AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000);
  await using child = await spawnRipgrep(argumentsFor(query), cwd, AbortSignal.any([signal, timeout]));
  const complaint = child.stderr.text();

  const accepts = fileFilter(query);
  // ripgrep stops reading a .gitignore at its first line that is not UTF-8. git reads on.
  const isIgnored = ignoredFilesBelow(cwd);
  const result: SearchResult = { files: new Map() };
  let count = 0;
  let current: { name: string; matches?: Match[] } | undefined;

  for await (const [name, match] of records(child.stdout)) {
    if (name !== current?.name) {
      const path = resolve(cwd, Buffer.from(name.replace(BINARY_NOTICE, ""), "latin1").toString());
      const isWanted =
        accepts(path) && !(query.isFolder && (query.screen?.withholds(path) || (await isIgnored(path))));
      current = { name, matches: isWanted ? [] : undefined };
      if (current.matches) result.files.set(path, current.matches);
    }
    if (!current.matches) continue;
    if (current.matches.push(match) >= MAX_MATCHES_IN_FILE) result.stopped = "count";
    if (++count >= MAX_MATCHES) return { ...result, stopped: "count" };
  }

  const status = await child.exited;
  signal.throwIfAborted();
  if (timeout.aborted) return { ...result, stopped: "time" };
  if (child.signalCode)
    throw new ToolError(`ripgrep was ended by ${child.signalCode}. Try a narrower search.`);

  // Status 2 with nothing said means only that some file could not be read.
  const message = (await complaint).trim();
  if (status === 2 && message && count === 0) throw new ToolError(explain(message));
  // Any other status is the system's, for a program that it could not start. That is not "no matches".
  if (status > 2)
    throw new ToolError(`ripgrep ended with code ${status}. "axle doctor" checks it. ${message}`.trim());
  return result;
}

/** The matches in a text, which is searched as a file of it in UTF-8 would be. */
export async function* ripgrepText(
  { regex, root }: SearchQuery,
  text: string,
  signal: AbortSignal,
): AsyncGenerator<Match> {
  const args = [...matchArguments(regex), "--text", "--", "-"];
  await using child = await spawnRipgrep(args, root, signal, Buffer.from(text));
  for await (const [, match] of records(child.stdout)) yield match;
  signal.throwIfAborted();
}

/** Each value is joined to its flag, so none can be taken for a flag. */
function argumentsFor({ regex, path, isFolder, glob, firstOnly }: SearchQuery): string[] {
  return [
    ...matchArguments(regex),
    ...["--hidden", "--no-messages", "--no-ignore-messages"],
    `--max-count=${firstOnly ? 1 : MAX_MATCHES_IN_FILE}`,
    // A mapping of a file that shrinks would kill the search.
    "--no-mmap",
    "--glob=!.git",
    ...(glob ? globArguments(glob) : []),
    "--",
    isFolder ? "." : `.${sep}${basename(path)}`,
  ];
}

function matchArguments(regex: string): string[] {
  return [
    ...["--crlf", "--engine=auto", "--color=never"],
    ...["--null", "--with-filename", "--no-heading", "--line-number", "--column"],
    ...[`--max-columns=${LINE_BYTES}`, "--max-columns-preview"],
    ...(spansLines(regex) ? ["--multiline"] : []),
    `--regexp=${regex}`,
  ];
}

export function spansLines(regex: string): boolean {
  return /\n|\\n/.test(regex.replace(/\\\\|\[\^[^\]]*\]/g, ""));
}

/** A plain `--glob` would bring ignored files back. A file type does not, but it matches names only. */
function globArguments(glob: string): string[] {
  if (glob.startsWith("!")) return [`--glob=${glob}`];
  const name = glob.slice(glob.lastIndexOf("/") + 1);
  const isWhole = !glob.includes("/") || /^[^{}]+$|^[^{}]*\{[^{}]*\}[^{}]*$/.test(name);
  return isWhole && !name.includes(":") ? [`--type-add=wanted:${name}`, "--type=wanted"] : [];
}

function fileFilter({ glob, path: searched, root, isFolder }: SearchQuery): (path: string) => boolean {
  if (!glob || !isFolder || glob.startsWith("!")) return (path) => !isSecretFile(path);
  const pattern = new Bun.Glob(glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`);
  return (path) =>
    !isSecretFile(path) &&
    [searched, root].some((base) => pattern.match(relative(base, path).split(sep).join("/")));
}

/** Works in Latin-1, which keeps every byte as it is. */
async function* records(output: ReadableStream<Uint8Array>): AsyncGenerator<[name: string, match: Match]> {
  const record = new RegExp(RECORD);
  let pending = "";
  for await (const chunk of output) {
    pending += Buffer.from(chunk).toString("latin1");
    let used = 0;
    for (let found = record.exec(pending); found; found = record.exec(pending)) {
      const [, name = "", line, column, text = ""] = found;
      used = record.lastIndex;
      yield [name, { line: Number(line), offset: Number(column) - 1, bytes: Buffer.from(text, "latin1") }];
    }
    pending = pending.slice(used);
  }
}

function explain(message: string): string {
  if (!/regex|PCRE2/.test(message))
    return `The search could not run: ${message.replace(/^rg: /, "").slice(0, 500)}`;
  const cause = /^error: (.+)/m.exec(message)?.[1] ?? message.slice(0, 500);
  return `The regex is not valid: ${cause}. To match one of ( ) [ ] { } . * + ? | itself, put \\ before it.`;
}
