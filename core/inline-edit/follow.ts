import { UserError } from "../errors.ts";
import type { IsGap } from "./gaps.ts";

/** What a new line does to the old ones: `count` of them are kept or removed, from the first that is left. */
export type Move = { type: "keep" | "remove"; count: number } | { type: "add"; text: string };

const keyOf = (line: string): string => (line.trim() === "" ? "" : line);

/** Matches a rewrite against the old lines as it arrives. It fills a gap from them, or refuses it. */
export class Follower {
  private readonly places: Map<string, number[]>;
  private at = 0;
  private gap?: string;
  /** Whether the last line that had text was an old one, so that a gap after it has a known start. */
  private isAligned = true;

  constructor(
    private readonly old: readonly string[],
    private readonly isGap: IsGap,
  ) {
    this.places = Map.groupBy(old.keys(), (index) => keyOf(old[index] ?? ""));
  }

  line(text: string): Move[] {
    const key = keyOf(text);
    if (this.isGap(text)) {
      // New lines just before a gap may or may not take the place of the first old ones.
      if (!this.isAligned) throw unclear(text);
      this.gap = text;
      return [];
    }
    if (this.gap !== undefined && key === "") return [];

    const ahead = (this.places.get(key) ?? []).filter((index) => index >= this.at);
    const [next] = ahead;
    if (this.gap !== undefined) {
      if (next === undefined || ahead.length > 1) throw unclear(this.gap);
      this.gap = undefined;
      return [this.pass("keep", next + 1)];
    }

    // A brace or an empty line is found anywhere, so it is no reason to skip ahead.
    const isMatch = next === this.at || (next !== undefined && ahead.length === 1 && /\p{L}{2}/u.test(text));
    if (key !== "") this.isAligned = isMatch;
    return isMatch ? [this.pass("remove", next), this.pass("keep", next + 1)] : [{ type: "add", text }];
  }

  end(): Move[] {
    return [this.pass(this.gap === undefined ? "remove" : "keep", this.old.length)];
  }

  private pass(type: "keep" | "remove", to: number): Move {
    const count = to - this.at;
    this.at = to;
    return { type, count };
  }
}

function unclear(gap: string): UserError {
  return new UserError(
    "model",
    `The model left code out at ${JSON.stringify(gap.trim().slice(0, 100))}. Try again, or on fewer lines.`,
  );
}
