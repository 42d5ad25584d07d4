import { isUtf8 } from "node:buffer";
import { compareNames, printableName } from "./list-names.ts";
import { type Match, type SearchResult, TIME_LIMIT_SECONDS } from "./ripgrep.ts";
import { decodeAs } from "./text/decode.ts";
import { detectEncoding } from "./text/detect.ts";
import { displayPath, type Workspace } from "./workspace.ts";

const MAX_LINES = 200;
const MAX_CHARACTERS = 16_000;
const MIN_LINES_IN_FILE = 5;
const LINE_WIDTH = 240;
const LEAD_IN = 80;
const SAMPLE_BYTES = 8192;
const RIPGREP_CUT = / \[\.\.\. (\d+ more match(es)?|omitted end of long line)\]\s*$/;

type Decode = (bytes: Buffer) => string;

/** The matches under their files' names, with a note of what was left out. */
export async function reportMatches(workspace: Workspace, { files, stopped }: SearchResult): Promise<string> {
  const total = [...files.values()].reduce((sum, matches) => sum + matches.length, 0);
  // When not all fit, a few lines from many files say more than every line from one.
  const share = total <= MAX_LINES ? total : Math.max(MIN_LINES_IN_FILE, Math.floor(MAX_LINES / files.size));

  const lines: string[] = [];
  let shown = 0;
  let size = 0;
  const isFull = (): boolean => shown >= MAX_LINES || size >= MAX_CHARACTERS;

  for (const [path, matches] of [...files].sort(([a], [b]) => compareNames(a, b))) {
    if (isFull()) break;
    const name = printableName(displayPath(workspace, path));
    const decode = await decoderFor(path, matches);
    lines.push(name);
    size += name.length;

    for (const [index, match] of matches.entries()) {
      if (index >= share || isFull()) {
        lines.push(`(+${matches.length - index} more)`);
        break;
      }
      const line = `${match.line}: ${excerpt(match, decode)}`;
      lines.push(line);
      size += line.length;
      shown++;
    }
  }

  if (stopped === "time") lines.push(`[Stopped after ${TIME_LIMIT_SECONDS} s. Search a smaller folder.]`);
  else if (total === 0) lines.push("No matches. Ignored, binary and secrets files are left out.");
  else if (stopped || shown < total) {
    const found = `${stopped ? "at least " : ""}${total} matching lines in ${files.size} file${files.size === 1 ? "" : "s"}`;
    lines.push(`[${shown} of ${found}. Narrow regex, path or file_pattern.]`);
  }
  return lines.join("\n");
}

async function decoderFor(path: string, matches: Match[]): Promise<Decode> {
  if (matches.every(({ bytes }) => isUtf8(bytes))) return (bytes) => bytes.toString();
  const lines = matches.map(({ bytes }) => bytes);
  // A few lines are too little to tell encodings apart, so the start of the file helps.
  const start = await Bun.file(path)
    .slice(0, SAMPLE_BYTES)
    .bytes()
    .catch(() => new Uint8Array());
  const { name } = detectEncoding(Buffer.concat([start, ...lines]));
  return (bytes) => decodeAs(bytes, name);
}

/** A long line is cut around its match. */
function excerpt({ bytes, offset }: Match, decode: Decode): string {
  const whole = decode(bytes);
  const text = whole.replace(RIPGREP_CUT, "…").replace(/\r$/, "");
  if (text.length <= LINE_WIDTH) return withoutControls(text);

  const at = decode(bytes.subarray(0, offset)).length;
  const isInSight = at < text.length;
  const start = isInSight ? Math.max(0, at - LEAD_IN) : 0;
  const end = start + LINE_WIDTH;
  const window = withoutControls(text.slice(start, end).toWellFormed());
  const note = isInSight ? "" : ` [the match is at byte ${offset + 1} of this line]`;
  return `${start > 0 ? "…" : ""}${window}${end < text.length ? "…" : ""}${note}`;
}

function withoutControls(text: string): string {
  return text.replace(/(?!\t)\p{Cc}/gu, "\ufffd");
}
