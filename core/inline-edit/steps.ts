import { diffLines } from "../workspace/edit/diff-lines.ts";
import { type Draft, hunksOf, type Line } from "./draft.ts";

/** A part of the model's answer. */
export interface Progress {
  type: "progress";
  round: number;
  /** For each old line that it got past, whether that stays. */
  stays: Map<string, boolean>;
  /** New lines, by the old one that they go before. Under `undefined`, they end the passage. */
  added: Map<string | undefined, Line[]>;
  /** The last of the old lines. */
  last?: string;
}

/** A round is one answer of the model. Steps name lines by id, so they still hold after the user has typed. */
export type Step =
  | { type: "begin"; ids: string[] }
  | Progress
  | { type: "finish" | "abandon"; round: number }
  | { type: "accept" | "reject"; hunk?: string };

/** Only `accept` takes a line of the user's out of the text. */
export function play(draft: Draft, step: Step): Draft {
  switch (step.type) {
    case "begin": {
      const given = new Set(step.ids);
      return draft.map((line) => (given.has(line.id) ? { ...line, waiting: true, typed: false } : line));
    }
    case "progress":
      return progressed(draft, step);
    case "finish":
      return tidied(draft, step.round);
    case "abandon":
      return draft
        .filter(({ added }) => added !== step.round)
        .map((line) =>
          line.waiting || line.removed === step.round
            ? { ...line, waiting: false, removed: undefined }
            : line,
        );
    case "accept":
    case "reject": {
      const chosen = new Set(
        hunksOf(draft)
          .filter(({ lines }) => step.hunk === undefined || lines.some(({ id }) => id === step.hunk))
          .flatMap(({ lines }) => lines),
      );
      const loser = step.type === "accept" ? "removed" : "added";
      return draft.map((line) =>
        chosen.has(line)
          ? { id: line.id, text: line.text, inside: line.inside, gone: Boolean(line[loser]) }
          : line,
      );
    }
  }
}

function progressed(draft: Draft, { round, stays, added, last }: Progress): Draft {
  const left = new Map(added);
  const lines = draft.flatMap((line) => {
    const before = left.get(line.id) ?? [];
    left.delete(line.id);
    const removed = stays.get(line.id) ? undefined : round;
    return [...before, stays.has(line.id) ? { ...line, waiting: false, removed } : line];
  });
  if (left.size === 0) return lines;

  const end =
    lines.findLastIndex((line) => line.id === last || line.added === round) + 1 ||
    lines.findLastIndex(({ inside }) => inside) + 1;
  return [lines.slice(0, end), ...left.values(), lines.slice(end)].flat();
}

/** A diff that is made line by line cannot look ahead. Now that all is known, each stretch gets its smallest. */
function tidied(draft: Draft, round: number): Draft {
  const pieces: Line[][] = [];
  let stretch: Line[] = [];
  for (const line of draft) {
    if (line.gone || (line.added && line.removed)) continue;
    if (line.inside && !line.typed) stretch.push(line);
    else {
      if (stretch.length > 0) pieces.push(smallest(stretch, round));
      pieces.push([line]);
      stretch = [];
    }
  }
  return [...pieces, smallest(stretch, round)].flat();
}

function smallest(stretch: Line[], round: number): Line[] {
  const before = stretch.filter(({ added }) => !added);
  const after = stretch.filter(({ removed }) => !removed);
  const marked = (lines: Line[], removed?: number): Line[] =>
    lines.map(({ id, text }) => ({ id, text, inside: true, removed }));

  const pieces: Line[][] = [];
  let done = 0;
  for (const hunk of diffLines(
    before.map(({ text }) => text),
    after.map(({ text }) => text),
  )) {
    const added = after
      .slice(hunk.newStart, hunk.newEnd)
      .map((line) =>
        line.added ? line : { id: `${line.id}+${round}`, text: line.text, inside: true, added: round },
      );
    pieces.push(
      marked(before.slice(done, hunk.oldStart)),
      marked(before.slice(hunk.oldStart, hunk.oldEnd), round),
      added,
    );
    done = hunk.oldEnd;
  }
  return [...pieces, marked(before.slice(done))].flat();
}
