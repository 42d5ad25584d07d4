import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, test } from "vitest";
import { buildNative } from "../../scripts/build-native.ts";
import { fileTools } from "../workspace/test/file-tools.ts";

const numbered = (count: number) =>
  Array.from({ length: count }, (_, index) => `line ${index + 1}\n`).join("");

test.each(["a\nb\n", "a\r\nb", "a\rb\r", "\ufeffa\nb\r\n"])("%j reads as two numbered lines", async (f) => {
  expect(await fileTools({ f }).read("f")).toBe("1\ta\n2\tb");
});

test("offset and limit pick lines, and a negative offset counts from the end", async () => {
  const { read } = fileTools({ f: numbered(9), empty: "" });
  expect(await read("f", { offset: 2, limit: "1" })).toBe(
    "2\tline 2\n\n[Lines 2-2 of 9. Go on with offset=3.]",
  );
  expect(await read("f", { offset: -1 })).toBe("9\tline 9\n\n[Lines 9-9 of 9.]");
  expect(await read("f", { offset: -99 })).toBe(await read("f", { offset: null, limit: null }));
  expect(await read("empty")).toBe("empty is empty.");
  await expect(read("f", { offset: 10 })).rejects.toThrow("f ends at line 9");
});

test("following the notes gives every line of a long file once", async () => {
  const { read } = fileTools({ f: numbered(9000) });
  let seen = "";
  for (let offset: string | undefined = "1"; offset; ) {
    const page: string = await read("f", { offset });
    expect(page.length).toBeLessThan(40_000);
    seen += `${page.split("\n\n[")[0]?.replace(/^\d+\t/gm, "")}\n`;
    offset = /offset=(\d+)/.exec(page)?.[1];
  }
  expect(seen).toBe(numbered(9000));
});

test("a 10 MB line is cut, and the lines after it are shown", async () => {
  const { read } = fileTools({ f: `${"x".repeat(10 << 20)}\nend\n` });
  expect(await read("f")).toMatch(/^1\tx{2000}… \[line cut\]\n2\tend\n/);
  expect(await read("f", { limit: 1 })).toMatch(/^1\tx{30000,39000}… \[line cut\]/);
});

test("a binary file, a folder and a missing file are named as such", async () => {
  const { read } = fileTools({ "a.bin": new Uint8Array(2048), "src/parser.ts": "", "README.md": "" });
  expect(await read("a.bin")).toMatch(/binary file of 2 KB/);
  await expect(read("src")).rejects.toThrow(/folder. Use list_files/);
  for (const path of ["src/praser.ts", "src/parser.js", "scr/parser.ts", "src/lib/parser.ts"]) {
    await expect(read(path)).rejects.toThrow(`${path} does not exist. Did you mean src/parser.ts?`);
  }
  await expect(read("README.md/x/nothing")).rejects.toThrow(/does not exist. Find it/);
});

test.skipIf(process.platform === "win32")(
  "a pipe and a loop of links are refused without waiting",
  async () => {
    const { read, path } = fileTools();
    execFileSync("mkfifo", [path("pipe")]);
    symlinkSync("loop", path("loop"));
    await expect(read("pipe")).rejects.toThrow(/pipe, socket or device/);
    await expect(read("loop")).rejects.toThrow(/links form a loop/);
  },
);

describe("a file too large to hold", () => {
  beforeAll(async () => void (await buildNative()));
  const filler = `${"x".repeat(99)}\n`.repeat(180_000);

  test.each(["utf-8", "utf-16le", "shift_jis"])("gives its first and last lines in %s", async (encoding) => {
    const { read } = fileTools({
      f: iconv.encode(`first\r\n${filler}終了しました\r\n`, encoding, { addBOM: true }),
    });
    expect(await read("f", { offset: -1 })).toBe("180002\t終了しました\n\n[Lines 180002-180002 of 180002.]");
    const start = await read("f");
    expect(start).toMatch(/^1\tfirst\n2\tx.*Go on with offset=\d+/s);
    expect(start.length).toBeLessThan(40_000);
  });

  test("gives a bounded answer when it is one line, or binary", async () => {
    const { read } = fileTools({ line: "é".repeat(9 << 20), zeros: new Uint8Array(17 << 20) });
    expect(await read("line")).toMatch(/^1\té{2000}… \[line cut\]/);
    expect(await read("zeros")).toMatch(/binary file of 17 MB/);
  });
});
