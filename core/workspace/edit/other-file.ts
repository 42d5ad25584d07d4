import { readdir } from "node:fs/promises";
import { dirname, extname, join, parse } from "node:path";
import { realPath } from "../../permissions/real-path.ts";
import { normalizeEnds } from "../text/lines.ts";
import { loadText } from "../text-file.ts";
import type { Screen } from "../workspace.ts";
import { occurrences } from "./line-index.ts";

const MAX_FILES = 30;
const MAX_BYTES = 512 * 1024;
const MIN_SEARCH = 8;

/**
 * The file that an edit was probably meant for. It looks only in files that the model has read and in
 * namesakes such as `kettle.py` for `test_kettle.py`, so it tells nothing of a file that is kept from it.
 */
export async function findOtherFile(
  path: string,
  search: string,
  recent: readonly string[],
  screen: Screen | undefined,
  signal: AbortSignal,
): Promise<string | undefined> {
  const wanted = search.trim();
  if (wanted.length < MIN_SEARCH) return undefined;

  const stem = parse(path).name;
  const namesakes = (await readdir(dirname(path), { withFileTypes: true }).catch(() => []))
    .flatMap((entry) => (entry.isFile() ? entry.name : []))
    .filter((name) => !name.startsWith(".") && extname(name) === extname(path))
    .filter((name) => stem.includes(parse(name).name) || name.includes(stem))
    .map((name) => join(dirname(path), name))
    .filter((other) => !screen?.withholds(other) && !screen?.withholds(realPath(other)));

  for (const other of [...new Set([...recent, ...namesakes.slice(0, 10)])].slice(0, MAX_FILES)) {
    if (other === path) continue;
    const file = await loadText(other, signal, MAX_BYTES).catch(() => undefined);
    if (file?.type === "text" && !occurrences(normalizeEnds(file.text), wanted).next().done) return other;
  }
  return undefined;
}
