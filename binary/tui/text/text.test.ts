import * as fc from "fast-check";
import { expect, test } from "vitest";
import { span, widthOf, wrap } from "./line.ts";
import { markdownLines } from "./markdown.ts";

const plain = (code) => [span(code)];
const textOf = (lines) => lines.map((line) => line.map(({ text }) => text).join(""));
const PIECES = [
  "word ",
  "漢字",
  "👩‍👩‍👧",
  "\n",
  "\n\n",
  "\r\n",
  "\t",
  "\x1b[31m",
  "\u202e",
  "**",
  "`",
  "```\n",
  "- ",
  "1. ",
  "> ",
  "# ",
];
const texts = fc.array(fc.constantFrom(...PIECES, "|a|b|\n|-|-|\n", "[a](b)"), { maxLength: 40 });
const seeded = { seed: 7, numRuns: 200 };

test("exact wrapping loses nothing and fits the width", async () => {
  const check = (pieces, width) => {
    const source = span(pieces.join(""));
    const lines = wrap([source], width, { exact: true });
    expect(textOf(lines).join("")).toBe(source.text.replaceAll("\n", ""));
    expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(width);
  };
  await fc.assert(fc.property(texts, fc.integer({ min: 2, max: 30 }), check), seeded);
});

test("streamed Markdown ends as it would have at once, within the width, and with no control character", async () => {
  const check = (pieces) => {
    let streamed = markdownLines("", 30, plain);
    for (let count = 1; count <= pieces.length; count++) {
      streamed = markdownLines(pieces.slice(0, count).join(""), 30, plain, streamed.settled);
    }
    expect(textOf(streamed.lines)).toEqual(textOf(markdownLines(pieces.join(""), 30, plain).lines));
    expect(streamed.lines.filter((line) => widthOf(line) > 30)).toEqual([]);
    expect(textOf(streamed.lines).join("")).not.toMatch(/[\p{Cc}\u202e]/u);
  };
  await fc.assert(fc.property(texts, check), seeded);
});

test("Markdown that is nested without end still shows its text", () => {
  expect(textOf(markdownLines(`${">".repeat(20_000)} deep`, 60, plain).lines).join("")).toContain("deep");
});
