import { expect, test } from "vitest";
import { LoopGuard } from "./loop-guard.ts";

/** The verdict for each of 30 steps. */
function verdicts(step) {
  const guard = new LoopGuard();
  return Array.from({ length: 30 }, (_, index) => {
    const { args, text = "", failed = false, ms = 1 } = step(index);
    return guard.observe([{ name: "tool", arguments: `${args}` }], [{ text, failed }], ms).type;
  });
}

test.each([1, 2, 3])("a cycle of %i failing calls is warned, then stopped within ten steps", (length) => {
  const all = verdicts((index) => ({ args: index % length, failed: true, text: `took ${index} ms` }));
  expect(all.indexOf("warn")).toBeGreaterThan(1);
  expect(all.indexOf("stop")).toBeGreaterThan(all.indexOf("warn"));
  expect(all.indexOf("stop")).toBeLessThan(10);
});

test.each([
  [
    "new edits between runs of one failing test",
    (index) => (index % 2 ? { args: "test", failed: true } : { args: index }),
  ],
  ["one call whose result changes", (index) => ({ args: "poll", text: `${index}` })],
  ["waiting for a slow job", () => ({ args: "poll", ms: 30_000 })],
])("%s is no loop", (_, step) => {
  expect(new Set(verdicts(step))).toEqual(new Set(["fine"]));
});

test("a model whose every call fails is stopped, however it varies them", () => {
  expect(verdicts((index) => ({ args: index, failed: true })).indexOf("stop")).toBe(19);
});
