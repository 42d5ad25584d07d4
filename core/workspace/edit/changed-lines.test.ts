import * as fc from "fast-check";
import { expect, test } from "vitest";
import { numberedLines } from "../text/lines.ts";
import { diffLines } from "./diff-lines.ts";
import { fileDiff, hunkPatches } from "./file-diff.ts";

test("a diff of only the lines that changed is the diff of the whole texts", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "b", "\n", "a\n", "\r\n", "\r"),
    maxLength: 40,
    size: "max",
  });
  await fc.assert(
    fc.property(text, text, text, text, (head, old, now, tail) => {
      const [before, after] = [head + old + tail, head + now.slice(0, 4) + tail];
      const [oldLines, newLines] = [numberedLines(before), numberedLines(after)];
      const whole = hunkPatches(oldLines, newLines, diffLines(oldLines, newLines));
      expect(fileDiff("f", before, after).patch).toBe(whole.map(({ patch }) => patch).join(""));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
