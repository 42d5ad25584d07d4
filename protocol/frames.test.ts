import * as fc from "fast-check";
import { expect, test } from "vitest";
import { encodeFrame, FrameDecoder } from "./frames.ts";

function decode(chunks) {
  const seen = [];
  const decoder = new FrameDecoder({
    message: (message) => seen.push(message),
    fault: (code) => seen.push(code),
  });
  for (const chunk of chunks) decoder.push(Buffer.from(chunk));
  return seen;
}

test("messages come out whole, wherever the stream is cut", async () => {
  const messages = fc.array(fc.record({ text: fc.string({ unit: "binary" }) }, { noNullPrototype: true }));
  const property = fc.property(messages, fc.array(fc.nat(), { maxLength: 30 }), (sent, cuts) => {
    const bytes = Buffer.from(sent.map(encodeFrame).join(""));
    const ends = [...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
    expect(decode(ends.map((end, at) => bytes.subarray(ends[at - 1] ?? 0, end)))).toEqual(sent);
  });
  await fc.assert(property, { seed: 1 });
});

test("the frame after a miscounted one, an empty one or a run of rubbish is read", () => {
  const next = encodeFrame({ ok: true });
  for (const bad of ['Content-Length: 3\r\n\r\n{"a":1}', "Content-Length: 0\r\n\r\n", "x".repeat(20_000)]) {
    expect(decode([bad + next])).toEqual([-32700, { ok: true }]);
  }
});
