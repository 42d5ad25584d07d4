import * as fc from "fast-check";
import { expect, test } from "vitest";
import type { Message } from "../../models/model.ts";
import { planCompaction } from "./plan.ts";
import { totalSize } from "./size.ts";
import { statedWindow } from "./stated-window.ts";
import { summaryMessage } from "./summary-message.ts";

const ROOM = 16_000;
const bulk = fc.oneof(fc.nat(300), fc.nat(60_000)).map((length) => "é😀x".repeat(length / 7));
const step = fc.record({
  attached: fc.option(bulk),
  said: bulk,
  results: fc.array(bulk, { minLength: 1, maxLength: 4 }),
  hasImage: fc.boolean(),
});

function userMessage(at: number, attached: string): Message {
  return { role: "user", text: `${attached}\n\nwish ${at}.`, requests: [`wish ${at}.`] };
}

const histories = fc.tuple(fc.array(step, { maxLength: 12 }), bulk).map(([steps, first]) => [
  userMessage(0, first),
  ...steps.flatMap(({ attached, said, results, hasImage }, at): Message[] => {
    const ids = results.map((_, call) => `${at}-${call}`);
    const images = hasImage ? [{ mediaType: "image/png" as const, data: "AA==" }] : undefined;
    const calls = ids.map((id) => ({ type: "tool-call" as const, id, name: "t", arguments: "{}" }));
    return [
      { role: "assistant", vendor: "", parts: [{ type: "text", text: said }, ...calls] },
      ...results.map((text, call): Message => {
        return { role: "tool", callId: ids[call] ?? "", name: "t", text, failed: false, images };
      }),
      ...(attached === null ? [] : [userMessage(at + 1, attached)]),
    ];
  }),
]);

function compacted(messages: Message[], room: number): Message[] {
  const plan = planCompaction(messages, room, false);
  if (plan.type === "shorten") return plan.messages;
  return [summaryMessage(plan.old, "n".repeat(room * 0.15), {}, room), ...plan.recent];
}

test("any history, compacted once and again, fits, pairs each call with its result and keeps each request", async () => {
  const property = fc.property(histories, (before) => {
    let after = before;
    for (const room of [ROOM, ROOM / 2]) {
      after = compacted(after, room);
      expect(totalSize(after)).toBeLessThanOrEqual(room);
      expect(after[0]?.role).toBe("user");
      expect(after.at(-1)?.role).not.toBe("assistant");

      const parts = after.flatMap((message) => (message.role === "assistant" ? message.parts : []));
      expect(after.flatMap((message) => (message.role === "tool" ? message.callId : []))).toEqual(
        parts.flatMap((part) => (part.type === "tool-call" ? part.id : [])),
      );
      const text = after.map((message) => (message.role === "assistant" ? "" : message.text)).join();
      expect(text.isWellFormed()).toBe(true);
      for (const message of before)
        if (message.role === "user") expect(text).toContain(message.requests?.[0]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ["This model's maximum context length is 8192 tokens. However, you requested 9000 tokens", 8192],
  ["prompt is too long: 210000 tokens > 200000 maximum", 200_000],
  ["request (9000 tokens) exceeds the available context size (4096 tokens)", 4096],
  ["The input token count (1200000) exceeds the maximum number of tokens allowed (1048576).", 1_048_576],
  ["Your input exceeds the context window of this model.", undefined],
])("the window is read from %j", (refusal, window) => {
  expect(statedWindow(refusal)).toBe(window);
});
