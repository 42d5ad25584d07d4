import { ToolError } from "../../errors.ts";
import { utf8 } from "../text/encoding.ts";
import { encoderFor, type Splice, spliceBytes, spliceText } from "../text/splice.ts";
import { formatSize, MAX_TEXT_BYTES, type TextFile } from "../text-file.ts";
import type { Intent } from "./edit.ts";
import { matchEdits } from "./match-edits.ts";
import { narrow } from "./narrow.ts";

/** What a file would hold after a change. */
export interface Plan {
  text: string;
  bytes: Uint8Array;
}

/** Works out a change to `file`, or to a file that does not exist yet. It writes nothing. */
export async function planChange(file: TextFile | undefined, intent: Intent): Promise<Plan> {
  const base = file ?? { text: "", bytes: new Uint8Array(), encoding: utf8 };
  const splices = splicesFor(base.text, base.encoding.markLength > 0, intent);

  const length = splices.reduce(
    (sum, { start, end, text }) => sum + text.length - end + start,
    base.text.length,
  );
  refuseOverLimit(length);

  if (file?.unsaved) {
    const encode = await encoderFor(file.unsaved.savedAs.name);
    for (const { text } of splices) encode(text);
  }
  return { text: spliceText(base.text, splices), bytes: await spliceBytes(base, splices) };
}

function splicesFor(text: string, hasMark: boolean, intent: Intent): Splice[] {
  if (intent.type === "edits") {
    const replacements = matchEdits(text, intent.edits);
    refuseOverLimit(replacements.reduce((sum, replacement) => sum + replacement.text.length, 0));
    return narrow(text, replacements);
  }

  refuseOverLimit(intent.content.length);
  const content = hasMark ? intent.content.replace(/^\ufeff/, "") : intent.content;
  const whole = { start: 0, end: text.length, text: content };
  // With no line ends to follow, those that were asked for stand, such as CRLF in a new batch file.
  return text === "" ? [whole] : narrow(text, [whole]);
}

function refuseOverLimit(length: number): void {
  if (length <= MAX_TEXT_BYTES) return;
  throw new ToolError(`The result would be over the limit of ${formatSize(MAX_TEXT_BYTES)}. Use a command.`);
}
