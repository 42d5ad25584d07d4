import { expect, test } from "vitest";
import { type Figure, formatFigures, verdictOf } from "./report.ts";

const start: Figure = { name: "start", value: 50, unit: "ms", target: { type: "ratio", atMost: 0.5 } };

test("a ratio is judged against its baseline, and not at all without one", () => {
  expect(verdictOf({ ...start, baseline: { name: "peer", value: 100 } })).toBe("met");
  expect(verdictOf({ ...start, baseline: { name: "peer", value: 99 } })).toBe("missed");
  expect(verdictOf(start)).toBe("not judged");
});

test("a figure that was not measured never meets its target", () => {
  expect(verdictOf({ ...start, value: Number.NaN, target: { type: "value", atMost: 60 } })).toBe(
    "not judged",
  );
});

test("a floor is missed from below", () => {
  expect(verdictOf({ ...start, target: { type: "floor", atLeast: 51 } })).toBe("missed");
  expect(verdictOf({ ...start, target: { type: "floor", atLeast: 50 } })).toBe("met");
});

test("a row shows the figure, baseline, ratio, target and result", () => {
  const row = formatFigures([{ ...start, baseline: { name: "peer", value: 1250.4 } }]).split("\n")[2];
  expect(row?.replace(/ +/g, " ")).toBe("| start | 50 ms | 1,250 ms (peer) | 0.04 | ratio ≤ 0.5 | met |");
});
