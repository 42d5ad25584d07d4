import { expect, test } from "vitest";
import { emptyView, reduce, withOlder } from "./reducer.ts";

const message = (id, text) => ({ type: "message", id, text });
const play = (events, view = emptyView({ id: "t", status: "new" })) =>
  events.reduce((current, event) => reduce(current, { taskId: "t", seq: current.seq + 1, event }), view);

test("items stand in the order in which they started, however they finish", () => {
  const view = play([2, 3, 1].map((id) => ({ type: "item.completed", item: message(id, "") })));
  expect(view.items.map(({ id }) => id)).toEqual([1, 2, 3]);
});

test("a delta changes its own item only, and a repeated event nothing", () => {
  const before = play([1, 2].map((id) => ({ type: "item.started", item: message(id, "a") })));
  const delta = { taskId: "t", seq: 3, event: { type: "item.delta", itemId: 2, text: "b" } };
  const after = reduce(before, delta);

  expect(after.items[0]).toBe(before.items[0]);
  expect([before.items[1].text, after.items[1].text]).toEqual(["a", "ab"]);
  expect(reduce(after, delta)).toBe(after);
});

test("the end of a turn voids what was still open", () => {
  const view = play([
    { type: "item.completed", item: message(1, "kept") },
    { type: "item.started", item: message(2, "lost with its core") },
    { type: "approval.requested", approvalId: "a", itemId: 2 },
    { type: "turn.completed", turnId: "x", status: "failed" },
  ]);
  expect(view).toMatchObject({
    items: [{ text: "kept" }],
    open: [],
    approvals: [],
    task: { status: "failed" },
  });
});

test("an event from a newer core is passed over", () => {
  expect(play([{ type: "something.new" }])).toEqual({ ...play([]), seq: 1 });
});

test("an older page that overlaps the view adds only what is missing", () => {
  const view = play([{ type: "item.completed", item: message(5, "") }]);
  const merged = withOlder(view, { items: [message(4, ""), message(5, "")], hasOlder: true });
  expect([merged.items.map(({ id }) => id), merged.hasOlder]).toEqual([[4, 5], true]);
});
