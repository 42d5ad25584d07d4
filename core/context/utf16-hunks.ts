import { join } from "node:path";
import { askGit } from "../permissions/commands/ask-git.ts";
import { decodeText } from "../workspace/text/decode.ts";
import { detectEncoding, isBinary } from "../workspace/text/detect.ts";
import { isUtf16 } from "../workspace/text/encoding.ts";
import { loadText } from "../workspace/text-file.ts";

const MAX_FILES = 50;
const MAX_BYTES = 1024 * 1024;
const BINARY =
  /(?<=^|\n)(index ([\da-f]+)\.\.([\da-f]+).*\n)Binary files (\/dev\/null|"?a\/.+) and (\/dev\/null|"?b\/.+) differ\n/g;

interface Source {
  folder: string;
  /** The files that may be read, when the patch ends at the working tree. */
  workingFiles?: string[];
  signal: AbortSignal;
}

/** git takes UTF-16 for binary, and says only that such a file differs. This says how. */
export async function withUtf16Hunks(patch: string, source: Source): Promise<string> {
  const shown = new Map<string, string>();
  for (const found of [...patch.matchAll(BINARY)].slice(0, MAX_FILES)) {
    const [all, index, oldId = "", newId = "", oldName, newName = ""] = found;
    const inTree = source.workingFiles && newName !== "/dev/null";
    const after = await (inTree ? workingText(newName.slice(2), source) : storedText(newId, source));
    const before = after && (await storedText(oldId, source));
    // Other text is binary because .gitattributes says so.
    if (!before || !after || ![before, after].some((bytes) => isUtf16(detectEncoding(bytes).name))) continue;

    const { fileDiff } = await import("../workspace/edit/file-diff.ts");
    const hunks = fileDiff(newName, decodeText(before), decodeText(after)).patch;
    if (hunks) shown.set(all, `${index}--- ${oldName}\n+++ ${newName}\n${hunks}`);
  }
  return shown.size === 0 ? patch : patch.replace(BINARY, (all) => shown.get(all) ?? all);
}

async function workingText(name: string, source: Source): Promise<Uint8Array | undefined> {
  if (!source.workingFiles?.includes(name)) return undefined;
  const file = await loadText(join(source.folder, name), source.signal, MAX_BYTES);
  return file.type === "text" ? file.bytes : undefined;
}

/** An id of zeros is the side on which the file does not exist. */
async function storedText(id: string, { folder, signal }: Source): Promise<Uint8Array | undefined> {
  if (/^0+$/.test(id)) return new Uint8Array();
  const size = await askGit(folder, ["cat-file", "-s", id], signal);
  if (!size?.ok || Number(size.output) > MAX_BYTES) return undefined;
  const blob = await askGit(folder, ["cat-file", "blob", id], signal);
  return blob?.ok && !isBinary(blob.bytes) ? blob.bytes : undefined;
}
