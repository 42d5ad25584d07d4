import { existsSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { replaceInFile } from "../tools/replace-in-file.ts";
import { writeToFile } from "../tools/write-to-file.ts";
import { type Editor, noEditor } from "./editor.ts";
import { fileTools, fileToolsIn } from "./test/file-tools.ts";

const aToB = { path: "f", edits: [{ search: "a", replace: "b" }] };

/** An editor with one unsaved buffer. `typing` lands just before the first replacement. */
function editorWith(text: string, typing = ""): Editor & { text: string } {
  let pending = typing;
  return {
    text,
    async unsavedText() {
      return this.text;
    },
    async replaceText(_path, expected, next) {
      this.text += pending;
      pending = "";
      if (this.text !== expected) return false;
      this.text = next;
      return true;
    },
  };
}

test("a proposal writes nothing, and what the user saves before approving survives", async () => {
  const { propose, files, signal, path, text } = fileTools({ f: "a\n" });
  const change = await propose(replaceInFile, aToB);
  expect([text("f"), change.before, change.after]).toEqual(["a\n", "a\n", "b\n"]);

  writeFileSync(path("f"), "mine\na\n");
  const output = await files.apply(change, signal);
  expect(text("f")).toBe("mine\nb\n");
  expect(output.diff?.patch).toBe("@@ -1,2 +1,2 @@\n mine\n-a\n+b\n");
});

test("a proposal that no longer fits the file is refused", async () => {
  const { propose, files, signal, path, text } = fileTools({ f: "a\n" });
  const edit = await propose(replaceInFile, aToB);
  const write = await propose(writeToFile, { path: "f", content: "b\n" });
  const create = await propose(writeToFile, { path: "g", content: "b\n" });
  for (const name of ["f", "g"]) writeFileSync(path(name), "mine\n");

  for (const change of [edit, write, create])
    await expect(files.apply(change, signal)).rejects.toThrow(/someone else/);
  expect([text("f"), text("g")]).toEqual(["mine\n", "mine\n"]);

  rmSync(path("f"));
  await expect(files.apply(edit, signal)).rejects.toThrow(/deleted/);
  expect(existsSync(path("f"))).toBe(false);
});

test.skipIf(process.platform === "win32")(
  "an approval does not carry over to a link's new target",
  async () => {
    const { propose, files, signal, path, text } = fileTools({ f: "a\n", other: "a\n" });
    const change = await propose(replaceInFile, aToB);
    rmSync(path("f"));
    symlinkSync("other", path("f"));
    await expect(files.apply(change, signal)).rejects.toThrow(/leads to another file/);
    expect(text("other")).toBe("a\n");
  },
);

test("a cancelled change is not made", async () => {
  const { propose, files, text } = fileTools({ f: "a\n" });
  await expect(files.apply(await propose(replaceInFile, aToB), AbortSignal.abort())).rejects.toThrow();
  expect(text("f")).toBe("a\n");
});

test("the user's revision is written with the file's line ends, and shown to the model", async () => {
  const { propose, files, signal, text } = fileTools({ f: "a\r\nz\r\n" });
  const output = await files.apply(await files.revise(await propose(replaceInFile, aToB), "c\nz\n"), signal);
  expect(text("f")).toBe("c\r\nz\r\n");
  expect(output.text).toMatch(/user revised.*-b\n\+c/s);
});

test("unsaved changes are read and edited in the editor, even as the user types", async () => {
  const editor = editorWith("a\nmine\n", "more\n");
  const { read, edit, text } = fileTools({ f: "a\n" }, editor);
  expect(await read("f")).toMatch(/2\tmine.*unsaved/s);
  expect((await edit("f", "a", "b")).text).toMatch(/in the editor/);
  expect([editor.text, text("f")]).toEqual(["b\nmine\nmore\n", "a\n"]);
});

test("a whole-file write does not wipe out unsaved changes that the model has not read", async () => {
  const editor = editorWith("a\nmine\n");
  const { read, write } = fileTools({ f: "a\n" }, editor);
  await expect(write("f", "b\n")).rejects.toThrow(/unsaved changes/);
  await read("f");
  await write("f", "b\nmine\n");
  expect(editor.text).toBe("b\nmine\n");
});

test("an unsaved file still refuses what its encoding lacks", async () => {
  const { edit } = fileTools({ f: iconv.encode("café\n", "windows-1252") }, editorWith("café!\n"));
  await expect(edit("f", "!", "→")).rejects.toThrow("U+2192");
});

test("tasks that edit one file at once lose none of the edits", async () => {
  const numbers = Array.from({ length: 12 }, (_, index) => index);
  const { root, text } = fileTools({ f: numbers.map((number) => `<${number}>\n`).join("") });
  await Promise.all(numbers.map((number) => fileToolsIn(root).edit("f", `<${number}>`, `[${number}]`)));
  expect(text("f")).toBe(numbers.map((number) => `[${number}]\n`).join(""));
});

test("changes by others are reported once; the task's own, and a mere touch, are not", async () => {
  const { read, edit, files, path } = fileTools({ changed: "a", gone: "a", touched: "a", own: "a" });
  for (const name of ["changed", "gone", "touched", "own"]) await read(name);
  writeFileSync(path("changed"), "bb");
  rmSync(path("gone"));
  utimesSync(path("touched"), 1, 1);
  await edit("own", "a", "b");

  expect(await files.changedElsewhere()).toEqual([path("changed"), path("gone")]);
  expect(await files.changedElsewhere()).toEqual([]);
});

test("a change to a file seen long ago is found within some steps", async () => {
  const names = Array.from({ length: 60 }, (_, index) => `f${index}`);
  const { read, files, path } = fileTools(Object.fromEntries(names.map((name) => [name, "a"])));
  for (const name of names) await read(name);
  writeFileSync(path("f30"), "bb");

  const found: string[] = [];
  for (let step = 0; step < 8; step++) found.push(...(await files.changedElsewhere()));
  expect(found).toEqual([path("f30")]);
});

test("a resumed task knows what was seen", async () => {
  const { read, files, root, path } = fileTools({ f: "a\n" });
  await read("f");
  const stored = JSON.parse(JSON.stringify(files.takeSeen()));
  expect(files.takeSeen()).toEqual({});

  writeFileSync(path("f"), "mine\n");
  const resumed = fileToolsIn(root, noEditor, stored);
  expect(await resumed.files.changedElsewhere()).toEqual([path("f")]);
  await expect(resumed.write("f", "b\n")).rejects.toThrow(/changed since you read it/);
});
