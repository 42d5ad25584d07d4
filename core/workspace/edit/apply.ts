import { ToolError } from "../../errors.ts";
import type { ToolOutput } from "../../tools/tool.ts";
import { realTarget, updateFile, type Write } from "../atomic-write.ts";
import { hashOf, type LineRange } from "../seen-files.ts";
import type { AroundWrite, FileAccess, FileChange, FileWrite } from "../task-files.ts";
import { encodeLike } from "../text/encode-like.ts";
import { clip } from "../text/lines.ts";
import { stampOf, statIfPresent, type TextFile } from "../text-file.ts";
import { changedLines } from "./changed-lines.ts";
import { diffLines } from "./diff-lines.ts";
import { fileDiff } from "./file-diff.ts";
import { type Plan, planChange } from "./plan.ts";
import { loadEditable } from "./propose.ts";

/** The user can type or save in the moment between reading and writing. */
const ATTEMPTS = 3;
const MAX_REVISION_SHOWN = 8000;

export function applyChange(
  access: FileAccess,
  change: FileChange,
  around: AroundWrite = (_, write) => write(),
): Promise<ToolOutput> {
  const { path, name, signal } = access;

  return updateFile(path, async (write) => {
    if ((await realTarget(path)) !== change.target) {
      throw new ToolError(`${name} was not changed: it now leads to another file. Read it again.`);
    }

    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const file = await loadEditable(access);
      const plan = await planAgain(name, change, file);
      signal.throwIfAborted();
      if (plan.text !== file?.text) {
        const edit = await writeOf(change.target, file, plan);
        if (!(await around(edit, () => commit(access, file, plan, write)))) continue;
      }

      const outdated = await remember(access, change, file, plan.text);
      return report(name, change, file, plan.text, outdated);
    }
    throw new ToolError(`${name} was not changed: something else keeps changing it. Read it and try again.`);
  });
}

/** Plans against the file as it is now, which need not be as it was when the change was proposed. */
async function planAgain(name: string, change: FileChange, file: TextFile | undefined): Promise<Plan> {
  const { planned } = change;
  if (planned && file && !file.unsaved && Buffer.compare(planned.from, file.bytes) === 0) {
    return { text: change.after, bytes: planned.bytes };
  }

  const moved = file?.text !== change.before;
  const what = !file ? "deleted" : change.before === undefined ? "created" : "changed";
  const refusal = `${name} was not changed${moved ? `: someone else ${what} it after you proposed this` : ""}.`;

  if (moved && (!file || (change.intent.type === "write" && file.text !== change.after))) {
    throw new ToolError(`${refusal} Look at it again.`);
  }
  try {
    return await planChange(file, change.intent);
  } catch (error) {
    throw error instanceof ToolError ? new ToolError(`${refusal} ${error.message}`) : error;
  }
}

async function writeOf(path: string, file: TextFile | undefined, plan: Plan): Promise<FileWrite> {
  if (!file?.unsaved) return { path, before: file?.bytes, after: plan.bytes, unsaved: false };
  const { savedAs } = file.unsaved;
  return {
    path,
    before: await encodeLike(file.text, savedAs),
    after: await encodeLike(plan.text, savedAs),
    unsaved: true,
  };
}

function commit(access: FileAccess, file: TextFile | undefined, plan: Plan, write: Write): Promise<boolean> {
  if (file?.unsaved) return access.editor.replaceText(access.path, file.text, plan.text, access.signal);
  return write(plan.bytes, file?.stamp ?? "");
}

/** Records what the model now knows of the file. Says whether it holds changes that the model has not seen. */
async function remember(access: FileAccess, change: FileChange, file: TextFile | undefined, after: string) {
  const { path, seen } = access;
  const known = seen.get(path);
  const stamp = stampOf(await statIfPresent(path).catch(() => undefined));
  const edited = file !== undefined && (change.intent.type === "edits" || change.proposed !== undefined);
  const outdated = edited && (known ? known.hash !== hashOf(file.text) : file.text !== change.before);

  if (outdated) seen.record({ path, stamp, hash: "", told: true });
  else {
    const read = edited && known?.read ? shifted(known.read, file.text, after) : undefined;
    seen.record({ path, stamp, hash: hashOf(after), ...(read && { read }) });
  }
  return outdated;
}

/** Where lines that were read lie after a change. New lines inside them or at their end count as read. */
function shifted(ranges: LineRange[], before: string, after: string): LineRange[] {
  const { skipped, oldLines, newLines } = changedLines(before, after, 0);
  const hunks = diffLines(oldLines, newLines);
  const moved = (boundary: number, isEnd: boolean) => skipped + movedWithin(boundary - skipped, isEnd);
  const movedWithin = (boundary: number, isEnd: boolean) => {
    const hunk = hunks.findLast(({ oldStart }) => oldStart < boundary || (isEnd && oldStart === boundary));
    if (!hunk) return boundary;
    if (boundary >= hunk.oldEnd) return boundary + hunk.newEnd - hunk.oldEnd;
    return isEnd ? hunk.newStart : hunk.newEnd;
  };
  return ranges
    .map(([first, last]): LineRange => [moved(first - 1, false) + 1, moved(last, true)])
    .filter(([first, last]) => first <= last);
}

function report(
  name: string,
  change: FileChange,
  file: TextFile | undefined,
  after: string,
  outdated: boolean,
) {
  const diff = file?.text === change.before ? change.diff : fileDiff(change.path, file?.text, after);
  const lines = `${diff.added} ${diff.added === 1 ? "line" : "lines"}`;
  const parts = [file ? `Edited ${name} (+${diff.added} -${diff.removed}).` : `Created ${name} (${lines}).`];
  if (after === file?.text)
    parts[0] = `${name} already holds this text. Line ends are always kept as they are.`;

  if (file?.unsaved) {
    parts.push("It has unsaved changes, so the edit is in the editor. Commands see it once it is saved.");
  }
  if (outdated) parts.push("Someone else has also changed it since you read it. Their changes were kept.");
  if (change.proposed !== undefined) {
    const { patch } = fileDiff(change.path, change.proposed, after);
    const cut = patch.length > MAX_REVISION_SHOWN ? "\n… Read the file for the rest." : "";
    parts.push(`The user revised your change first:\n${clip(patch, MAX_REVISION_SHOWN)}${cut}`);
  }
  return { text: parts.join(" "), diff } satisfies ToolOutput;
}
