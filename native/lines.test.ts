import { execFileSync } from "node:child_process";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { buildNative } from "../scripts/build-native.ts";
import { tempFolder } from "../scripts/testing/temp-folder.ts";
import { type LineUnit, scanLines } from "./lines.ts";

beforeAll(async () => {
  await buildNative();
});

function fileOf(content: string | Uint8Array): string {
  return join(tempFolder({ "día 日本.log": content }), "día 日本.log");
}

function encode(text: string, unit: LineUnit): Buffer {
  if (unit === "byte") return Buffer.from(text);
  const little = Buffer.from(text, "utf16le");
  return unit === "utf16le" ? little : little.swap16();
}

test("the range holds exactly the lines that were asked for, in every unit", async () => {
  const path = fileOf("");
  const texts = fc.string({
    unit: fc.constantFrom("a", "\n", "\r\n", "\u0a00", "\u010a", "😀"),
    size: "medium",
  });
  const units = fc.constantFrom<LineUnit>("byte", "utf16le", "utf16be");
  const firsts = fc.integer({ min: -30, max: 30 }).filter((first) => first !== 0);

  const property = fc.asyncProperty(texts, units, firsts, fc.nat(20), async (text, unit, first, count) => {
    const bytes = encode(text, unit);
    writeFileSync(path, bytes);
    const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const skipped = first < 0 ? Math.max(0, lines.length + first) : first - 1;

    expect(await scanLines(path, { first, count, unit })).toEqual({
      totalLines: lines.length,
      size: bytes.length,
      first: skipped + 1,
      start: encode(lines.slice(0, skipped).join(""), unit).length,
      end: encode(lines.slice(0, skipped + count).join(""), unit).length,
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("the tail of a file that takes several threads has the right numbers", async () => {
  const range = await scanLines(fileOf("123456789\n".repeat(2e6)), { first: -3, count: Infinity });
  expect(range).toEqual({ totalLines: 2e6, size: 2e7, first: 2e6 - 2, start: 2e7 - 30, end: 2e7 });
});

test.skipIf(process.platform === "win32")(
  "a cancelled scan rejects with the reason of its signal",
  async () => {
    const path = fileOf("");
    truncateSync(path, 2 ** 36);
    const controller = new AbortController();
    const scan = scanLines(path, { first: 1, count: 1, signal: controller.signal });
    controller.abort(new Error("stopped"));
    await expect(scan).rejects.toThrow("stopped");
  },
);

test("a missing file, a folder and bad numbers are refused with their cause", async () => {
  const folder = tempFolder();
  const query = { first: 1, count: 1 };
  await expect(scanLines(join(folder, "gone"), query)).rejects.toMatchObject({ code: "ENOENT" });
  await expect(scanLines(folder, query)).rejects.toMatchObject({ code: "EISDIR" });
  await expect(scanLines(folder, { first: 0, count: 1 })).rejects.toThrow("first must");
  await expect(scanLines(folder, { first: 1, count: -1 })).rejects.toThrow("count must");
});

test.skipIf(process.platform === "win32")("a pipe is refused without waiting for a writer", async () => {
  const pipe = join(tempFolder(), "pipe");
  execFileSync("mkfifo", [pipe]);
  await expect(scanLines(pipe, { first: 1, count: 1 })).rejects.toThrow("not a regular file");
});
