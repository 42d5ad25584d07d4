import { expect, test } from "vitest";
import { ndcg } from "./search-quality-metric.ts";

const chunk = (path, startLine = 1) => ({ path, startLine, endLine: startLine + 9 });

test("a label takes the place of its first chunk, and later chunks of the file earn nothing", () => {
  const labels = [{ path: "a" }, { path: "b" }];
  expect(ndcg([chunk("b"), chunk("a")], labels)).toBe(1);
  expect(ndcg([chunk("a"), chunk("a", 11), chunk("b")], labels)).toBeCloseTo(1.5 / (1 + 1 / Math.log2(3)));
});

test("a chunk must overlap a label's lines, and be among the first ten", () => {
  const labels = [{ path: "a", start_line: 20, end_line: 30 }];
  expect(ndcg([chunk("a", 10), chunk("a", 31), chunk("a", 11)], labels)).toBe(0.5);
  expect(ndcg([...Array(10).fill(chunk("b")), chunk("a", 20)], labels)).toBe(0);
});
