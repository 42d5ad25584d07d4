import { fenceFor } from "../../protocol/markdown.ts";
import type { ModelRequest } from "../models/model.ts";

/** Of the file on each side of the passage: about 1,500 tokens. */
const AROUND_CHARACTERS = 5000;

const RULES = `Answer with one fenced code block that holds the whole new passage, and nothing else. Write out every \
line, also those that stay the same: never abbreviate. Keep the indentation and the style. Do not repeat the text \
around the passage. An empty block deletes the passage.`;

export interface Passage {
  /** The file's name, as the model should read it. */
  name: string;
  before: readonly string[];
  lines: readonly string[];
  after: readonly string[];
}

/** Instructions come oldest first. All but the last have been carried out. */
export type Wish = { instructions: string[] } | { code: string };

function fenced(title: string, text: string): string {
  const fence = fenceFor(text);
  return `${title}:\n${fence}\n${text}\n${fence}`;
}

function nearest(lines: readonly string[]): string[] {
  let length = 0;
  const end = lines.findIndex((line) => {
    length += line.length + 1;
    return length > AROUND_CHARACTERS;
  });
  return lines.slice(0, end === -1 ? undefined : end);
}

function taskOf(wish: Wish): string[] {
  if ("code" in wish) {
    return [
      fenced("The change", wish.code),
      "Merge the change into the passage. It shows only a part: keep all code that it leaves out or abbreviates.",
    ];
  }
  const earlier = wish.instructions.slice(0, -1);
  return [
    ...earlier.map((text) => `Already done: ${text}`),
    `Change the passage like this: ${wish.instructions.at(-1)}`,
  ];
}

export function editRequest(
  { name, before, lines, after }: Passage,
  wish: Wish,
  hide: (text: string) => string,
): ModelRequest {
  const above = nearest(before.toReversed()).reverse().join("\n");
  const below = nearest(after).join("\n");
  const parts = [
    `File: ${name}`,
    above.trim() && fenced("Before the passage", above),
    below.trim() && fenced("After the passage", below),
    fenced("The passage", lines.join("\n")),
    ...taskOf(wish),
  ];
  return {
    system: `You rewrite one passage of a file. ${RULES}`,
    messages: [{ role: "user", text: hide(parts.filter(Boolean).join("\n\n")) }],
    tools: [],
  };
}
