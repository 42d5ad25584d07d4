import { expect, test } from "vitest";
import { merge } from "./merge.ts";

/** Each letter is a line. */
const file = (letters: string) => Buffer.from([...letters].map((letter) => `${letter}\n`).join(""));

test.each([
  ["neighbouring lines", "abcd", "aXcd", "abYd", "aXYd"],
  ["an insertion beside a changed line", "abc", "aXbc", "aYc", "aXYc"],
  ["the same change on both sides", "abc", "aXcZ", "aXc", "aXcZ"],
  ["the same removal among repeated lines", "xaaay", "XaayZ", "xaay", "XaayZ"],
  ["a repeated line removed by both, far from the rest", "pqaaars", "Pqaars", "pqaars", "Pqaars"],
  ["one line changed by both", "abc", "aXc", "aYc", undefined],
  ["two insertions at one place", "ab", "aXb", "aYb", undefined],
  ["an insertion inside removed lines", "abcd", "abXcd", "ad", undefined],
])("merges, or refuses to guess at, %s", (_, base, ours, theirs, merged) => {
  expect(merge(file(base), file(ours), file(theirs))).toEqual(merged && file(merged));
});

test.each(["utf16le", "latin1"] as const)("keeps every byte of %s with mixed line ends", (encoding) => {
  const bytes = (text: string) => Buffer.from((encoding === "utf16le" ? "\ufeff" : "") + text, encoding);
  expect(merge(bytes("é\r\nb\nc"), bytes("è\r\nb\nc"), bytes("é\r\nb\nç"))).toEqual(bytes("è\r\nb\nç"));
});

test("does not join two lines when one side took away the last line end", () => {
  expect(merge(Buffer.from("a\n"), Buffer.from("a\nb\n"), Buffer.from("a"))).toBeUndefined();
});
