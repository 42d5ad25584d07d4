import { applyPatch, parsePatch, reversePatch, type StructuredPatch } from "diff";
import type { FileDiff } from "../../protocol/items.ts";
import type { ChangeTexts } from "../../protocol/methods/diffs.ts";
import { normalizeEnds } from "./text/lines.ts";

type Texts = ChangeTexts & { partial: boolean };

/** Both sides of a change, rebuilt from its patch and from what the file holds now. */
export function textsOfDiff(diff: FileDiff, current: string | undefined, proposed: boolean): Texts {
  const { path, change } = diff;
  const patch = parseWhole(diff);
  const now = normalizeEnds(current ?? "");

  if (patch) {
    const forwards = change === "create" || (change === "modify" && proposed);
    const known = change === "modify" ? now : "";
    const other = applyPatch(known, forwards ? patch : reversePatch(patch));
    if (other !== false) {
      const [before, after] = forwards ? [known, other] : [other, known];
      return {
        path,
        before: change === "create" ? null : before,
        after: change === "delete" ? null : after,
        partial: false,
      };
    }
  }
  return { path, before: passages(diff.patch, "-"), after: passages(diff.patch, "+"), partial: true };
}

/** Nothing for a patch that was cut for its length. */
function parseWhole({ patch, added, removed }: FileDiff): StructuredPatch | undefined {
  const lines = patch.split("\n");
  const count = (mark: string): number => lines.filter((line) => line.startsWith(mark)).length;
  if (count("+") !== added || count("-") !== removed) return undefined;
  try {
    return parsePatch(patch)[0];
  } catch {
    return undefined;
  }
}

function passages(patch: string, side: "-" | "+"): string {
  return patch
    .split("\n")
    .filter((line) => [side, " ", "@"].includes(line.charAt(0)))
    .map((line) => (line.startsWith("@") ? `${line}\n` : `${line.slice(1)}\n`))
    .join("");
}
