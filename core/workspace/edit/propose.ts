import { ToolError } from "../../errors.ts";
import { realTarget, refuseReadOnly } from "../atomic-write.ts";
import { explainFileError } from "../file-errors.ts";
import { describeMissing } from "../near-names.ts";
import { hashOf } from "../seen-files.ts";
import type { FileAccess, FileChange } from "../task-files.ts";
import { numberedLines } from "../text/lines.ts";
import { spliceText } from "../text/splice.ts";
import { formatSize, MAX_TEXT_BYTES, statIfPresent, type TextFile } from "../text-file.ts";
import { displayPath } from "../workspace.ts";
import { diffLines } from "./diff-lines.ts";
import type { Intent } from "./edit.ts";
import { fileDiff } from "./file-diff.ts";
import { EditMiss } from "./match-edits.ts";
import { narrow } from "./narrow.ts";
import { findOtherFile } from "./other-file.ts";
import { findPlaceholder } from "./placeholder.ts";
import { planChange } from "./plan.ts";

export async function proposeChange(access: FileAccess, intent: Intent): Promise<FileChange> {
  const { path, name } = access;
  const file = await loadEditable(access);
  const creates = intent.type === "write" || intent.edits.every(({ search }) => search === "");
  if (!file && !creates) throw new ToolError(await describeMissing(access.workspace, path));

  const target = await realTarget(path).catch((error: unknown) => {
    throw explainFileError(error, "write", name);
  });
  const stats = await statIfPresent(path);
  if (stats) await refuseReadOnly(path, stats, name);

  try {
    refusePlaceholders(file, intent);
    const { text: after, bytes } = await planChange(file, intent);
    if (file && intent.type === "write" && after !== file.text) refuseBlindWrite(access, file, after);
    if (intent.type === "edits" && after === file?.text) {
      throw new ToolError("The new text is the same as the old. Line ends are always kept as they are.");
    }

    const planned = file && !file.unsaved ? { from: file.bytes, bytes } : undefined;
    return {
      path,
      before: file?.text,
      after,
      diff: fileDiff(path, file?.text, after),
      intent,
      target,
      planned,
    };
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    const hints = error instanceof EditMiss && file ? await hintsFor(access, file, error) : [];
    throw new ToolError([`${name} was not changed. ${error.message}`, ...hints].join("\n\n"));
  }
}

export function reviseChange(change: FileChange, text: string): FileChange {
  const { path, before } = change;
  const after = before ? spliceText(before, narrow(before, [{ start: 0, end: before.length, text }])) : text;
  if (after === change.after) return change;

  const proposed = change.proposed ?? change.after;
  return {
    ...change,
    after,
    proposed,
    planned: undefined,
    diff: fileDiff(path, before, after),
    intent: { type: "write", content: text },
  };
}

/** The file, or `undefined` if there is none yet. */
export async function loadEditable({ load, name }: FileAccess): Promise<TextFile | undefined> {
  const file = await load();
  switch (file.type) {
    case "text":
      return file;
    case "missing":
      return undefined;
    case "folder":
      throw new ToolError(`${name} is a folder. Name a file in it.`);
    case "special":
      throw new ToolError(`${name} is a pipe, socket or device, not a file that can be edited.`);
    case "binary":
      throw new ToolError(`${name} is a binary file, which cannot be edited as text. Use a command.`);
    case "huge":
      throw new ToolError(
        `${name} has ${formatSize(file.size)}, and the limit for edits is ${formatSize(MAX_TEXT_BYTES)}. Use a command.`,
      );
  }
}

function refusePlaceholders(file: TextFile | undefined, intent: Intent): void {
  const texts = intent.type === "write" ? [intent.content] : intent.edits.map(({ replace }) => replace);
  const placeholder = findPlaceholder(texts.join("\n"), file?.text ?? "");
  if (placeholder === undefined) return;
  throw new ToolError(
    `The line ${JSON.stringify(placeholder)} stands in for code that was left out. ` +
      "Give the text in full, or change only some lines with replace_in_file.",
  );
}

/** A whole new text must not wipe out what the model has not seen of a file that it believes it knows. */
function refuseBlindWrite({ seen, path }: FileAccess, file: TextFile, after: string): void {
  const before = file.text;
  const known = seen.get(path);
  if (!known && file.unsaved) throw new ToolError("The user has unsaved changes in it. Read it first.");
  if (!known) return;
  if (known.hash !== hashOf(before)) {
    throw new ToolError(
      "It has changed since you read it, and writing it whole would undo that. Read it again.",
    );
  }
  if (!known.read) return;

  const linesOf = (text: string) => numberedLines(text).map((line) => line.trimEnd());
  for (const hunk of diffLines(linesOf(before), linesOf(after))) {
    let line = hunk.oldStart + 1;
    for (const [first, last] of known.read) if (first <= line && line <= last) line = last + 1;
    if (line > hunk.oldEnd) continue;
    throw new ToolError(
      `You have read only part of it, and this would drop text that you have not seen, from line ${line}. ` +
        "Read the rest first, or use replace_in_file.",
    );
  }
}

async function hintsFor(access: FileAccess, file: TextFile, { absent }: EditMiss): Promise<string[]> {
  const { path, seen, workspace, signal } = access;
  const hints: string[] = [];

  const known = seen.get(path);
  if (known && known.hash !== hashOf(file.text)) hints.push("The file has changed since you read it.");

  const other =
    absent[0] && (await findOtherFile(path, absent[0], seen.recentPaths(), workspace.screen, signal));
  if (other) hints.push(`${displayPath(workspace, other)} does hold that text. Did you mean that file?`);
  return hints;
}
