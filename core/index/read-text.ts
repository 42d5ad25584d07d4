import { constants, open } from "node:fs/promises";
import { indexConstants } from "../../native/index.ts";

/** The text of a file that the index listed. Empty if it is binary, or is no longer a small, plain file. */
export async function readIndexedText(path: string): Promise<string> {
  const { isBinary } = await import("../workspace/text/detect.ts");
  const { decodeText } = await import("../workspace/text/decode.ts");
  try {
    await using file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    const status = await file.stat();
    if (!status.isFile() || status.size > indexConstants().largestFile) return "";
    const bytes = await file.readFile();
    const text = isBinary(bytes) ? "" : decodeText(bytes);
    return text.includes("\n") ? text : text.replaceAll("\r", "\n");
  } catch {
    return "";
  }
}
