import { writeFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { fileTools } from "../workspace/test/file-tools.ts";

test("a new file gets its folders and exactly the text given", async () => {
  const { write, text } = fileTools();
  const output = await write("a/b/run.bat", "é\r\n");
  expect(text("a/b/run.bat")).toBe("é\r\n");
  expect(output).toMatchObject({
    text: "Created a/b/run.bat (1 line).",
    diff: { change: "create", added: 1 },
  });
  await write("empty", "");
  expect(text("empty")).toBe("");
});

test.each([
  ["windows-1252", "café"],
  ["shift_jis", "表示する"],
  ["gbk", "中文注释"],
  ["utf-16be", "日本語"],
  ["utf-8", "é"],
])("a file in %s that was never read keeps its encoding and line ends", async (encoding, word) => {
  const encode = (text: string) => iconv.encode(text, encoding, { addBOM: true });
  const { write, edit, bytes } = fileTools({ f: encode(`// ${word}\r\nold\r\n`) });
  await write("f", `// ${word}\nnew\n// ${word}!\n`);
  await edit("f", "new", `new ${word}`);
  expect(bytes("f")).toEqual(encode(`// ${word}\r\nnew ${word}\r\n// ${word}!\r\n`));
});

test("a character that the encoding lacks is refused by name", async () => {
  const f = iconv.encode("// café\n", "windows-1252");
  const { write, edit, bytes } = fileTools({ f });
  await expect(write("f", "// café → 😀\n")).rejects.toThrow(
    'windows-1252, which has no "→" (U+2192), "😀" (U+1F600)',
  );
  await expect(edit("f", "café", "日")).rejects.toThrow("U+65E5");
  expect(bytes("f")).toEqual(f);
});

test("a placeholder leaves the file untouched", async () => {
  const { write, text } = fileTools({ f: "a()\nb()\n" });
  await expect(write("f", "c()\n// rest of the code unchanged\n")).rejects.toThrow(/stands in for code/);
  expect(text("f")).toBe("a()\nb()\n");
});

test("a file that changed since it was read is written only after another read", async () => {
  const { read, write, edit, text, path } = fileTools({ f: "a\n" });
  await read("f");
  writeFileSync(path("f"), "a\nmine\n");
  await expect(write("f", "b\n")).rejects.toThrow(/changed since you read it/);

  expect((await edit("f", "a", "b")).text).toMatch(/Their changes were kept/);
  await expect(write("f", "c\n")).rejects.toThrow(/changed since you read it/);
  expect(text("f")).toBe("b\nmine\n");

  await read("f");
  await write("f", "c\nmine\n");
  await write("f", "d\nmine\n");
  expect(text("f")).toBe("d\nmine\n");
});

test("lines that were not read cannot be dropped, even after an edit has moved them", async () => {
  const { read, write, edit, text } = fileTools({ f: "a\nb\nc\nd\n" });
  await read("f", { limit: 2 });
  await expect(write("f", "a\nB\n")).rejects.toThrow(/only part of it.*from line 3/);
  await edit("f", "a", "a\nx");
  await expect(write("f", "a\nB\n")).rejects.toThrow(/from line 4/);

  await read("f", { offset: 4 });
  await write("f", "z\n");
  expect(text("f")).toBe("z\n");
});

test("a line that was shown cut cannot be overwritten", async () => {
  const { read, write } = fileTools({ f: `a\n${"x".repeat(50_000)}\n` });
  await read("f");
  await expect(write("f", `a\n${"x".repeat(2000)}\n`)).rejects.toThrow(/from line 2/);
});

test("a folder, or a path through a file, is refused by cause", async () => {
  const { write } = fileTools({ "src/f": "a" });
  await expect(write("src", "x")).rejects.toThrow(/is a folder/);
  await expect(write("src/f/g", "x")).rejects.toThrow(/is a file, not a folder/);
});
