import { readdirSync } from "node:fs";
import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { decodeSegment, encodeSegment } from "./segment.ts";
import { VectorStore } from "./store.ts";

const never = new AbortController().signal;

test("two stores that write to one folder at once lose nothing, and keep it to few files", async () => {
  const folder = tempFolder();
  const open = () => {
    const store = new VectorStore(folder);
    onTestFinished(() => store.close());
    return store;
  };
  const write = async (store: VectorStore, first: number) => {
    for (let hash = first; hash < 120; hash += 2)
      await store.add(new Map([[hash, Int8Array.of(hash, 60)]]), never);
  };
  await Promise.all([write(open(), 0), write(open(), 1)]);

  const third = open();
  await third.sync(never);
  expect(third.hashes.size).toBe(120);
  expect(readdirSync(folder).length).toBeLessThan(40);
  expect(await third.nearest(Int8Array.of(17, 60), 1, [])).toMatchObject([{ key: 17 }]);
});

test("a segment with any byte changed, or cut short anywhere, is refused", async () => {
  const bytes = Buffer.from(encodeSegment(new Map([[2 ** 53 - 1, Int8Array.of(-127, 0, 127)]])));
  expect(decodeSegment(bytes)).toMatchObject({
    hashes: Float64Array.of(2 ** 53 - 1),
    values: Int8Array.of(-127, 0, 127),
  });
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), async (at, flip) => {
      expect(decodeSegment(Buffer.from(bytes).fill(bytes.readUInt8(at) ^ flip, at, at + 1))).toBeUndefined();
      expect(decodeSegment(bytes.subarray(0, at))).toBeUndefined();
    }),
    { seed: 6 },
  );
});
