import { applyPatch } from "diff";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeAs, decodeFile } from "../text/decode.ts";
import type { TextFile } from "../text-file.ts";
import { fileDiff } from "./file-diff.ts";
import { planChange } from "./plan.ts";

const settings = { seed: 20_261_221, numRuns: 150 };
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

/** `odd` holds bytes that are invalid, or that come back as others when decoded and encoded. */
const cases = [
  { name: "utf-8", mark: "", letters: "é日😀", odd: ["e920", "ff", "c020", "e38120", "eda08020", "efbbbf"] },
  { name: "utf-8", mark: "efbbbf", letters: "é日😀", odd: ["e920"] },
  { name: "utf-16le", mark: "fffe", letters: "é日😀", odd: ["00d82000"] },
  { name: "utf-16le", mark: "", letters: "é日😀", odd: ["00dc"] },
  { name: "utf-16be", mark: "feff", letters: "é日😀", odd: ["d8000020"] },
  { name: "utf-16be", mark: "", letters: "é日😀", odd: ["dc00"] },
  { name: "windows-1252", mark: "", letters: "é€ß", odd: ["81", "9d"] },
  { name: "windows-1253", mark: "", letters: "αβ", odd: ["aa", "ff"] },
  { name: "shift_jis", mark: "", letters: "表ソｱ", odd: ["8790", "ed40", "fa4a", "8120", "a0", "f040"] },
  { name: "gbk", mark: "", letters: "中文丂", odd: ["a2e3", "80", "a3a0", "ff", "81308130", "8120"] },
  { name: "big5", mark: "", letters: "許功", odd: ["a2cc", "8862", "f9f9", "8120"] },
  { name: "euc-kr", mark: "", letters: "한글", odd: ["ff", "c920"] },
  { name: "euc-jp", mark: "", letters: "日ｱ", odd: ["8fb0a1", "adf0", "8f20"] },
];

test.each(cases)("no byte outside an edit changes in $name with the mark '$mark'", async (given) => {
  const { name } = given;
  const encode = (text: string) => iconv.encode(text, name);
  const letter = fc.constantFrom(...given.letters, "a", " ", "\t", "\\");
  const piece = fc.oneof(
    letter.map(encode),
    fc.constantFrom(...given.odd.map((odd) => Buffer.from(odd, "hex"))),
  );
  const run = fc.array(piece, { maxLength: 5 }).map((pieces) => Buffer.concat(pieces));
  const line = fc.record({
    left: run,
    right: run,
    end: fc.constantFrom("\n", "\r\n", "\r"),
    edited: fc.boolean(),
  });
  const word = fc.array(letter, { maxLength: 4 }).map((letters) => letters.join(""));

  const property = fc.asyncProperty(
    fc.array(line, { minLength: 1, maxLength: 8 }),
    word,
    fc.boolean(),
    async (lines, replacement, finalEnd) => {
      const build = (edit: boolean) =>
        Buffer.concat([
          Buffer.from(given.mark, "hex"),
          ...lines.flatMap(({ left, right, end, edited }, index) => [
            left,
            encode(`<${index}:${edit && edited ? replacement : "old"}>`),
            right,
            encode(finalEnd || index < lines.length - 1 ? end : ""),
          ]),
        ]);
      const [bytes, expected] = [build(false), build(true)];
      const encoding = { name, markLength: given.mark.length / 2 };
      const file: TextFile = { type: "text", bytes, encoding, text: decodeFile(bytes, encoding), stamp: "" };

      // The searches take in the odd bytes around the change, as a model's would.
      const edits = lines.flatMap(({ left, right, edited }, index) => {
        const around = (middle: string) =>
          `${decodeAs(left, name)}<${index}:${middle}>${decodeAs(right, name)}`;
        return edited ? [{ search: around("old"), replace: around(replacement) }] : [];
      });
      expect(hex((await planChange(file, { type: "edits", edits: edits.reverse() })).bytes)).toBe(
        hex(expected),
      );

      const content = decodeFile(expected, encoding).replace(/\r\n?/g, "\n");
      expect(hex((await planChange(file, { type: "write", content })).bytes)).toBe(hex(expected));
    },
  );
  await fc.assert(property, settings);
});

const texts = (ends: string[], maxLength: number) =>
  fc
    .array(fc.tuple(fc.constantFrom("a", "b", "", " c", "é"), fc.constantFrom(...ends)), {
      maxLength,
      size: "max",
    })
    .map((lines) => lines.flat().join(""));

test("a whole-file write gives the text that was asked for, whatever the line ends", async () => {
  const property = fc.asyncProperty(
    texts(["\n", "\r\n", "\r", ""], 12),
    texts(["\n", ""], 12),
    async (text, content) => {
      const file: TextFile = {
        type: "text",
        bytes: Buffer.from(text),
        encoding: { name: "utf-8", markLength: 0 },
        text,
        stamp: "",
      };
      const { bytes } = await planChange(file, { type: "write", content });
      expect(Buffer.from(bytes).toString().replace(/\r\n?/g, "\n")).toBe(content);
    },
  );
  await fc.assert(property, { ...settings, numRuns: 2000 });
});

test.each([20, 1000])("the patch turns the old text into the new, for up to %i lines", (lines) => {
  const text = texts(["\n", "\n", "\n", ""], lines);
  const property = fc.property(text, text, (before, after) => {
    expect(applyPatch(before, fileDiff("f", before, after).patch)).toBe(after);
  });
  fc.assert(property, { ...settings, numRuns: 40 });
});

test("thousands of scattered changes are counted one by one, and their patch is cut", () => {
  const lines = Array.from({ length: 60_000 }, (_, index) => `line ${index}\n`);
  const after = lines.map((line, index) => (index % 10 === 0 ? `new ${line}` : line));
  const diff = fileDiff("f", lines.join(""), after.join(""));
  expect(diff).toMatchObject({ added: 6000, removed: 6000 });
  expect(diff.patch.length).toBeLessThan(220_000);
});
