import type { FileDiff } from "../../../protocol/items.ts";
import { clip, endOf, withoutEnd } from "../text/lines.ts";
import { changedLines } from "./changed-lines.ts";
import { diffLines, type Hunk } from "./diff-lines.ts";

const CONTEXT = 3;
const MAX_PATCH = 200_000;
const MAX_LINE = 10_000;

/** What the user is shown of a change. A side that is `undefined` is a file that does not exist. */
export function fileDiff(path: string, before: string | undefined, after: string | undefined): FileDiff {
  const { skipped, oldLines, newLines } = changedLines(before ?? "", after ?? "", CONTEXT);
  const hunks = diffLines(oldLines, newLines);

  let patch = "";
  for (const line of patchLines(oldLines, newLines, hunks, skipped)) {
    if (patch.length > MAX_PATCH) {
      patch += "\\ The rest is too long to show\n";
      break;
    }
    patch += `${line}\n`;
  }

  return {
    path,
    change: before === undefined ? "create" : after === undefined ? "delete" : "modify",
    patch,
    added: hunks.reduce((sum, hunk) => sum + hunk.newEnd - hunk.newStart, 0),
    removed: hunks.reduce((sum, hunk) => sum + hunk.oldEnd - hunk.oldStart, 0),
  };
}

/** The hunks as they are shown, each with its own part of the patch. */
export function hunkPatches(
  oldLines: string[],
  newLines: string[],
  hunks: Hunk[],
): { span: Hunk; members: Hunk[]; patch: string }[] {
  return groups(hunks).map((group) => ({
    ...group,
    patch: `${[...patchLines(oldLines, newLines, group.members)].join("\n")}\n`,
  }));
}

function* patchLines(oldLines: string[], newLines: string[], hunks: Hunk[], skipped = 0): Generator<string> {
  for (const { span, members } of groups(hunks)) {
    const lead = Math.min(CONTEXT, span.oldStart);
    const trail = Math.min(CONTEXT, oldLines.length - span.oldEnd);
    const range = (start: number, end: number) => {
      const count = end - start + lead + trail;
      return `${skipped + start - lead + (count > 0 ? 1 : 0)},${count}`;
    };
    yield `@@ -${range(span.oldStart, span.oldEnd)} +${range(span.newStart, span.newEnd)} @@`;

    let at = span.oldStart - lead;
    for (const hunk of members) {
      yield* marked(" ", oldLines.slice(at, hunk.oldStart));
      yield* marked("-", oldLines.slice(hunk.oldStart, hunk.oldEnd));
      yield* marked("+", newLines.slice(hunk.newStart, hunk.newEnd));
      at = hunk.oldEnd;
    }
    yield* marked(" ", oldLines.slice(at, at + trail));
  }
}

/** Hunks that are near enough to share their context. */
function groups(hunks: Hunk[]): { span: Hunk; members: Hunk[] }[] {
  const found: { span: Hunk; members: Hunk[] }[] = [];
  for (const hunk of hunks) {
    const last = found.at(-1);
    if (last && hunk.oldStart - last.span.oldEnd <= CONTEXT * 2) {
      last.span = { ...last.span, oldEnd: hunk.oldEnd, newEnd: hunk.newEnd };
      last.members.push(hunk);
    } else {
      found.push({ span: hunk, members: [hunk] });
    }
  }
  return found;
}

function* marked(mark: string, lines: string[]): Generator<string> {
  for (const line of lines) {
    const content = withoutEnd(line);
    yield mark + (content.length > MAX_LINE ? `${clip(content, MAX_LINE)}…` : content);
    if (!endOf(line)) yield "\\ No newline at end of file";
  }
}
