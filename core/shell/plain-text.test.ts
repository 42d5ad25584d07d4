import { expect, test } from "vitest";
import { ExitMark } from "./exit-mark.ts";
import { PlainText } from "./plain-text.ts";

function clean(pieces: string[]): string {
  const plain = new PlainText();
  return pieces.map((piece) => plain.push(piece)).join("") + plain.flush();
}

const CASES = [
  ["\x1b[1;31mred\x1b[0m\x1b(B\r\n", "red\n"],
  ["10%\r50%\r100%\r\r\nnext\n", "100%\nnext\n"],
  ["long line\x1b[2K\x1b[1Gshort\n", "short\n"],
  ["\x1b]0;title\x07a \x1b]8;;file:///a\x1b\\link\x1b]8;;\x1b\\\n", "a link\n"],
  ["-\b\\\bok\0\x07\n", "ok\n"],
];

test.each(CASES)("%j reads as %j", (raw, expected) => {
  expect(clean([raw])).toBe(expected);
  expect(clean([...raw])).toBe(expected);
});

test("where the stream is cut makes no difference", () => {
  const raw = CASES.map(([text]) => text).join("");
  for (let cut = 0; cut < raw.length; cut++) {
    expect(clean([raw.slice(0, cut), raw.slice(cut)])).toBe(clean([raw]));
  }
});

test("a line or an escape that never ends is not held back for ever", () => {
  expect(new PlainText().push(`\x1b]${"x".repeat(100_000)}`)).toHaveLength(100_000);
});

test.skipIf(process.platform === "win32")(
  "the exit mark is found when it arrives a character at a time",
  () => {
    const mark = new ExitMark();
    const output = Bun.spawnSync(["sh", "-c", `printf 'a\\000b'; (exit 7); ${mark.print}; printf c`]).stdout;
    const results = [...output.toString()].map((character) => mark.strip(character));
    expect(results.map(({ text }) => text).join("")).toBe("a\0bc");
    expect(results.flatMap(({ exitCode }) => exitCode ?? [])).toEqual([7]);
  },
);
