import * as fc from "fast-check";
import { expect, test } from "vitest";
import { createParser } from "./parse.ts";

const PIECES = [
  "word ",
  "\n",
  "\n\n",
  "- ",
  "1. ",
  "```",
  "# ",
  "> ",
  "| a | b |\n",
  "|-|-|\n",
  "**",
  "  ",
  "\r\n",
];

test("a text that is parsed as it grows loses none of its characters", async () => {
  const property = fc.property(fc.array(fc.constantFrom(...PIECES), { maxLength: 40 }), (pieces) => {
    const parse = createParser();
    let text = "";
    for (const piece of pieces) {
      text += piece;
      const words = parse(text, true).flatMap(({ raw }) => raw.match(/word/g) ?? []);
      expect(words.length).toBe(text.split("word").length - 1);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("finished blocks keep their identity while more text arrives", () => {
  const parse = createParser();
  const [first] = parse("a\n\nb\n\nc\n\nd", true);
  expect(parse("a\n\nb\n\nc\n\nd and more", true)[0]).toBe(first);
});

test.each([">".repeat(50_000), "- ".repeat(50_000), "*a [".repeat(50_000)])(
  "text that is nested or marked up past the limits stays plain (%#)",
  (text) => {
    const [block] = createParser()(text, false);
    expect(block).toMatchObject(text.startsWith("*") ? { tokens: [{ text }] } : { type: "html", text });
  },
);
