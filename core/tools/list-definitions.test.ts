import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { runReadingTool } from "../../scripts/testing/run-reading-tool.ts";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { listDefinitions } from "./list-definitions.ts";

const outline = (files: FileTree, path = "."): Promise<string> =>
  runReadingTool(listDefinitions, tempFolder(files), { path });

test.each([
  [
    "a.ts",
    'const KEY = "abc";\nexport class A {\n  @Get()\n  m(\n    a: string,\n  ): void {\n    function local() {}\n  }\n}',
    ["1: const KEY", "2-9: export class A", "  4-8: m(a: string): void"],
  ],
  [
    "a.tsx",
    "export const App = () => <a />;\nexport default function () {}",
    ["1: export const App = ()", "2: export default function ()"],
  ],
  ["a.js", 'const fs = require("fs");\nexports.a = function (x) {};', ["2: exports.a = function (x)"]],
  [
    "a.py",
    "class A(B):\n  @property\n  def f(self) -> int:\n    # note\n    pass\n",
    ["1-5: class A(B)", "  3-5: def f(self) -> int"],
  ],
  [
    "a.go",
    "package a\ntype S struct {\n x int\n}\nfunc (s *S) M() {}\n",
    ["2-4: type S struct", "5: func (s *S) M()"],
  ],
  ["a.rs", "impl T for S {\n fn m(&self) {}\n}", ["1-3: impl T for S", "  2: fn m(&self)"]],
  [
    "a.H",
    "struct s *p;\nint *f(int a);\ntypedef struct {\n int a;\n} point;\n",
    ["2: int *f(int a)", "3-5: typedef struct point"],
  ],
  ["A.java", "class A {\n @Override\n public void f() {}\n}", ["1-4: class A", "  3: public void f()"]],
  ["a.cs", "class A {\n int P { get; }\n}", ["1-3: class A", "  2: int P"]],
  ["a.php", "<?php\nfunction f($a) {}", ["2: function f($a)"]],
  ["Rakefile", "class A < B\n def m(a)\n  1\n end\nend", ["1-5: class A < B", "  2-4: def m(a)"]],
  ["a.sh", "f() {\n echo\n}", ["1-3: f()"]],
  ["a.ps1", "function Get-A {\n 1\n}\nclass C {\n}\n", ["1-3: function Get-A", "4-5: class C"]],
  ["a.css", "a.b { top: 0 }", ["1: a.b"]],
])("%s is outlined with its line ranges", async (name, source, expected) => {
  expect((await outline({ [name]: source }, name)).split("\n")).toEqual(expected);
});

test.each(["utf-8", "utf-16le", "utf-16be"] as const)(
  "%s with a mark and CRLF reads like a clean file",
  async (encoding) => {
    const bytes = iconv.encode("\ufeffdef año():\r\n  pass\r\n", encoding);
    expect(await outline({ "a.py": bytes }, "a.py")).toBe("1-2: def año()");
  },
);

test("a syntax error does not hide the definitions around it", async () => {
  expect(await outline({ "a.js": "function a() {}\n)))\nfunction b() {}" })).toBe(
    "a.js\n1: function a()\n3: function b()",
  );
});

test("a folder is outlined from the top down, and a huge file is named but not parsed", async () => {
  const files = {
    "a/deep.py": "def d(): pass",
    "huge.js": "x;".repeat(600_000),
    "z.py": "def z(): pass",
    "n.md": "",
  };
  expect(await outline(files)).toBe(
    "huge.js\n(too large to parse; use search_files)\nz.py\n1: def z()\na/deep.py\n1: def d()",
  );
});

test("a large folder is cut with a note", async () => {
  const source = "def a_rather_long_name(): pass\n".repeat(200);
  const output = await outline(
    Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`f${n}.py`, source])),
  );
  expect(output.length).toBeLessThan(16_100);
  expect(output).toMatch(/more from line \d+ on\)\n\[\d+ of 20 source files/);
});

test("a language with no parser says what to use", async () => {
  await expect(outline({ "a.kt": "" }, "a.kt")).rejects.toThrow("no parser for a.kt");
});
