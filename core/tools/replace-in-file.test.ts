import { describe, expect, test } from "vitest";
import { fileTools } from "../workspace/test/file-tools.ts";
import { replaceInFile } from "./replace-in-file.ts";

const block = (search: string, replace: string) =>
  `<<<<<<< SEARCH\n${search}\n=======\n${replace && `${replace}\n`}>>>>>>> REPLACE\n`;

const forms = {
  edits: (search: string, replace: string) => ({ edits: [{ search, replace }] }),
  diff: (search: string, replace: string) => ({ diff: block(search, replace) }),
};

type Row = [name: string, file: string, search: string, replace: string, expected: string | RegExp];

// biome-ignore format: a table
const applied: Row[] = [
  ["LF finds CRLF, and new lines get CRLF", "a\r\nb\r\nc\r\n", "a\nb", "a\nx\ny\nb", "a\r\nx\r\ny\r\nb\r\nc\r\n"],
  ["CRLF finds LF, and new lines get LF", "a\nb\n", "a\r\nb", "a\r\nx\r\nb", "a\nx\nb\n"],
  ["mixed line ends stay, and new lines follow their neighbours", "a\nb\r\nc\nd\r\n", "a\nb\nc\nd", "a\n1\nb\n2\nc!\nd", "a\n1\nb\r\n2\r\nc!\nd\r\n"],
  ["lone CRs stay", "a\rb\rc\r", "b\nc", "b\nx\nc", "a\rb\rx\rc\r"],
  ["a missing final newline stays missing", "a\r\nb", "b", "b\nc", "a\r\nb\r\nc"],
  ["the replacement is literal", "a\n", "a", "$& $1 $$ \\n", "$& $1 $$ \\n\n"],
  ["trailing spaces in the file are passed over and kept", "a  \nb\t\nc\n", "a\nb\nc", "a\nb\nC", "a  \nb\t\nC\n"],
  ["trailing spaces in the search are passed over", "a\nb\n", "a \nb ", "a \nB", "a\nB\n"],
  ["spaces find tabs, and the new text gets tabs", "f {\n\tif {\n\t\ta\n\t}\n}\n", "    if {\n        a", "    if {\n        b {\n            c\n        }", "f {\n\tif {\n\t\tb {\n\t\t\tc\n\t\t}\n\t}\n}\n"],
  ["two spaces find a tab", "f {\n\ta\n}\n", "  a", "  if\n    a", "f {\n\tif\n\t\ta\n}\n"],
  ["tabs find spaces, and the new text gets spaces", "f:\n  if:\n    a\n", "\tif:\n\t\ta", "\tif:\n\t\tif:\n\t\t\ta", "f:\n  if:\n    if:\n      a\n"],
  ["spaces find a tab inside a line", "a\tint\nb\tint\n", "a   int\nb   int", "a   int\nc int", "a\tint\nc int\n"],
  ["a block that lacks one indent is shifted in", "  a()\n  b()\n", "a()\nb()", "a()\nif x:\n  b()", "  a()\n  if x:\n    b()\n"],
  ["a block with one indent too many is shifted out", "a()\nb()\n", "  a()\n  b()", "  a()\n  c()", "a()\nc()\n"],
  ["one line with too little indent shifts all of its replacement", "    a()\n", "  a()", "  a()\n  b()", "    a()\n    b()\n"],
  ["a blank line too few is passed over and kept", "top\n\n\nend\n", "top\n\nend", "top\n\nEND", "top\n\n\nEND\n"],
  ["a blank line too many is passed over", "top\nend\n", "top\n\nend", "TOP\n\nend", "TOP\nend\n"],
  ["a blank line that the search left out stays", "top\n\nend\n", "top\nend", "TOP\nend", "TOP\n\nend\n"],
  ["part of a line is replaced", "let size = 1; // why\n", "size = 1", "size = 2", "let size = 2; // why\n"],
  ["an exact match wins over a loose one", "a\nb\n  a\n  b\n", "a\nb", "c", "c\n  a\n  b\n"],
  ["one half of an emoji is not split from the other", "x 😀 y\n", "😀", "😁", "x 😁 y\n"],
];

// biome-ignore format: a table
const refused: Row[] = [
  ["two matches, by line number", "a\nx\nb\nx\n", "x", "y", /matches 2 times, at lines 2, 4/],
  ["two overlapping matches", "x\nx\nx\n", "x\nx", "y", /at lines 1, 2/],
  ["two loose matches", "  a\n  b\n    a\n    b\n", "a\nb", "c", /at lines 1, 3/],
  ["a partly stale search, with the real lines", "open()\nwait(5)\nshut()\n", "open()\nwait(9)\nshut()", "go()", /closest:\n1\topen\(\)\n2\twait\(5\)/],
  ["a wholly stale search", "use pear\n", "use pear, plum", "use fig", /read the file again/i],
  ["an imagined search", "use pear\n", "class Kettle:", "class Pot:", /nor is anything like it/],
  ["an edit that is done", "size = 2\n", "size = 1", "size = 2", /seems done/],
  ["an insertion that is done", "use pear\nuse plum\n", "use pear", "use pear\nuse plum", /seems done/],
  ["a longer number that is done", "size = 10\n", "size = 1", "size = 10", /seems done/],
  ["a stale search whose new text is only a piece of it", "keep()\ndrop(1)\n", "keep()\ndrop(2)", "keep()", /^(?!.*seems done).*closest/s],
  ["skipped lines", "red\ngreen\nblue\n", "red\nblue", "pink", /2\tgreen/],
  ["lines in another order", "use ant\nuse bee\n", "use bee\nuse ant", "use cat", /1\tuse ant\n2\tuse bee/],
  ["a line that has been wrapped", "x\nmix(\n  a,\n  b,\n)\n", "mix(a, b)", "mix(b)", /2\tmix\(\n3\t {2}a,/],
  ["other quotes", 'say("hi")\n', "say('hi')", "say('ho')", /1\tsay\("hi"\)/],
  ["other spacing inside a string", 'say("a  b")\n', 'say("a b")', "x", /closest/],
  ["uneven indentation", "    ring()\n  stop()\n", "  ring()\n  stop()", "  ring()\n  go()", /nesting meant is unclear/],
  ["lines elided with dots", "start()\nwork()\nend()\n", "start()\n...\nend()", "go()", /give them in full/],
  ["copied line numbers", "one()\ntwo()\n", "1\tone()\n2\ttwo()", "go()", /Leave out the line numbers/],
  ["a placeholder", "a()\nb()\n", "a()\nb()", "c()\n// ... rest of the code unchanged", /stands in for code/],
  ["an edit that changes nothing", "a\n", "a", "a", /same as the old/],
];

describe.each(Object.entries(forms))("sent as %s", (_, form) => {
  test.each(applied)("%s", async (_, file, search, replace, expected) => {
    const tools = fileTools({ f: file });
    await tools.call(replaceInFile, { path: "f", ...form(search, replace) });
    expect(tools.text("f")).toBe(expected);
  });

  test.each(refused)("it refuses %s", async (_, file, search, replace, expected) => {
    const tools = fileTools({ f: file });
    await expect(tools.call(replaceInFile, { path: "f", ...form(search, replace) })).rejects.toThrow(
      expected,
    );
    expect(tools.text("f")).toBe(file);
  });
});

test("edits apply in any order", async () => {
  const tools = fileTools({ f: "a\r\nb\r\nc\r\n" });
  const output = await tools.call(replaceInFile, { path: "f", diff: block("c", "a") + block("a", "c") });
  expect(tools.text("f")).toBe("c\r\nb\r\na\r\n");
  expect(output.diff).toMatchObject({ change: "modify", added: 2, removed: 2 });
});

test("when one edit misses, none applies", async () => {
  const tools = fileTools({ f: "a\nb\n" });
  const diff = block("a", "A") + block("z", "Z");
  await expect(tools.call(replaceInFile, { path: "f", diff })).rejects.toThrow(/edit 2 is not in the file/);
  expect(tools.text("f")).toBe("a\nb\n");
});

test("an edit of text that another removes or adds is refused, with the reason", async () => {
  const tools = fileTools({ f: "a()\nb()\n" });
  const call = (diff: string) => tools.call(replaceInFile, { path: "f", diff });
  await expect(call(block("a()\nb()", "") + block("b()", "c()"))).rejects.toThrow(/Edit 2 overlaps edit 1/);
  await expect(call(block("a()", "c()") + block("c()", "d()"))).rejects.toThrow(/new text of edit 1/);
});

test("a search meant for another file names that file and leaves it alone", async () => {
  const tools = fileTools({ "kettle.py": "class Kettle:\n", "test_kettle.py": "import os\n" });
  await expect(tools.edit("test_kettle.py", "class Kettle", "class Pot")).rejects.toThrow(
    /\nkettle\.py does hold/,
  );
  expect(tools.text("kettle.py")).toBe("class Kettle:\n");
});

test("a miss tells nothing about files that the model has not read", async () => {
  const tools = fileTools({ ".env": "TOKEN=abcdef\n", "keys.py": "TOKEN=abcdef\n", "a.py": "x\n" });
  await expect(tools.edit("a.py", "TOKEN=abcdef", "y")).rejects.toThrow(/^(?!.*does hold)/s);
});

test("trailing spaces are passed over in a search that starts and ends inside lines", async () => {
  const tools = fileTools({ f: "top\r\n  let a = 0;  \r\n  b(); \r\n  for (x) {  \r\nend" });
  await tools.edit("f", "a = 0;\n  b();\n  for", "a = 1;\n  b();\n  while");
  expect(tools.text("f")).toBe("top\r\n  let a = 1;\r\n  b(); \r\n  while (x) {  \r\nend");
});

test("all replaces every match", async () => {
  const tools = fileTools({ f: "x x\r\nx\n" });
  await tools.edit("f", "x", "yy", true);
  expect(tools.text("f")).toBe("yy yy\r\nyy\n");
});

test("edits may come as a string of JSON, or as one edit", async () => {
  const tools = fileTools({ f: "a\n" });
  await tools.call(replaceInFile, { path: "f", edits: '[{"search":"a","replace":"b"}]' });
  await tools.call(replaceInFile, { path: "f", edits: { search: "b", replace: "c" } });
  expect(tools.text("f")).toBe("c\n");
  await expect(tools.call(replaceInFile, { path: "f" })).rejects.toThrow(/Give a list/);
});

test("the other style of marker works, inside a fence and with CRLF", async () => {
  const tools = fileTools({ f: "Title\n=====\nb\n" });
  const diff = "```\n------- SEARCH\nTitle\n=====\n=======\nHead\n====\n+++++++ REPLACE\n```";
  await tools.call(replaceInFile, { path: "f", diff: diff.replaceAll("\n", "\r\n") });
  expect(tools.text("f")).toBe("Head\n====\nb\n");
});

test("a block means whole lines: it deletes them, and passes over longer ones", async () => {
  const tools = fileTools({ f: "max = 10\nx = 1\nend\n" });
  await tools.call(replaceInFile, { path: "f", diff: block("x = 1", "") });
  expect(tools.text("f")).toBe("max = 10\nend\n");
});

test.each([
  ["<<<<<<< SEARCH\na\n=======\nb\n=======\n", /no REPLACE marker/],
  ["<<<<<<< SEARCH\na\n=======\nb\n=======\n>>>>>>> REPLACE", /more than one/],
  ["<<<<<<< SEARCH\na\n>>>>>>> REPLACE", /no ======= line/],
  ["@@ -1 +1 @@\n-a\n+b", /no blocks/],
])("a broken diff is refused: %j", async (diff, message) => {
  await expect(fileTools({ f: "a\n" }).call(replaceInFile, { path: "f", diff })).rejects.toThrow(message);
});

test("an empty search fills only a new or empty file", async () => {
  const tools = fileTools({ full: "a\n" });
  await tools.edit("new", "", "b\n");
  expect(tools.text("new")).toBe("b\n");
  await expect(tools.edit("full", "", "b\n")).rejects.toThrow(/is empty/);
});

test("binary, missing and oversized files are refused by cause", async () => {
  const tools = fileTools({
    "a.bin": new Uint8Array([1, 0, 0, 2]),
    "main.ts": "a",
    big: "a\n".repeat(9 << 20),
  });
  await expect(tools.edit("a.bin", "a", "b")).rejects.toThrow(/binary/);
  await expect(tools.edit("mian.ts", "a", "b")).rejects.toThrow(/Did you mean main\.ts/);
  await expect(tools.edit("big", "a", "b")).rejects.toThrow(/limit for edits is 16 MB/);
});

test("a long search in a large repetitive file gets its answer", async () => {
  const tools = fileTools({ f: "  same\n".repeat(200_000) });
  await expect(tools.edit("f", `${"  same\n".repeat(20_000)}other`, "x")).rejects.toThrow(/not in the file/);
  await expect(tools.edit("f", "same\n".repeat(20_000), "x")).rejects.toThrow(/too many places/);
});
