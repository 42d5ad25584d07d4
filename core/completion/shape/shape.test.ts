import * as fc from "fast-check";
import { expect, test } from "vitest";
import { languageOf } from "../languages.ts";
import { shape } from "./shape.ts";
import { siteOf } from "./site.ts";

function shaped(file, said, path = "a.ts") {
  const [prefix, suffix] = file.split("█");
  return shape(said, siteOf(prefix, suffix, languageOf(path)));
}

test.each([
  ["one statement at the end of a line", "const a = █\n", "1;\nconst b = 2;\n", "1;"],
  ["one line in the middle of a line", "sum(█, b);\n", "first\nsecond", "first"],
  [
    "one line in a comment",
    "// Adds █\nfoo();",
    "two numbers (a, b.\nfunction add() {}",
    "two numbers (a, b.",
  ],
  [
    "a statement goes on until its brackets close",
    "function add█\n",
    "(a, b) {\n  return a + b;\n}\n\nadd(1, 2);\n",
    "(a, b) {\n  return a + b;\n}",
  ],
  [
    "an empty block is filled, and not closed twice",
    "function f() {\n  █\n}\n",
    "a();\n\n  b();\n}\n\nfunction g() {}",
    "a();\n\n  b();",
  ],
  [
    "a block that the file leaves open is closed",
    "function f() {\n  if (x) {\n    █\n}\n",
    "a();\n  }\n  b();\n}",
    "a();\n  }",
  ],
  ["a block opened at the cursor", "function f() {█\n}\n", "\n  return 1;\n}\n", "\n  return 1;"],
  ["a block whose end is not there yet", "function f() {█", "\n  return 1;\n}\n\nf();\n", "\n  return 1;\n}"],
  ["a bracket that the editor closed", "log(█)\n", "a, f(b));\nnext();", "a, f(b)"],
  ["its own bracket before one that the editor closed", "log(█);\n", "f(b)", "f(b)"],
  ["a bracket that nothing closes yet", "{\n  log(█\n}\n", "a);\n", "a);"],
  ["a quote that the editor closed", 'log("█");\n', 'hi :)");\n', "hi :)"],
  ["its own quotes before the end of a call", "log(█);\n", '"a)"', '"a)"'],
  ["the rest of the line is not copied", "const n = █ + 1;\n", "count + 1;", "count"],
  ["a semicolon is not doubled", "const n = █;\n", "size(list);", "size(list)"],
  ["a word that only ends like the next stays whole", "f(█s.length);", "items, ", "items, "],
  ["a space before a word stays", "const r = █fetch(url);", "await ", "await "],
  [
    "the lines below are not copied",
    "function f() {\n  █\n  const total = sum(items);\n}",
    "const total = sum(items);\n}",
    "",
  ],
  [
    "nor after some new ones",
    "def f():\n    █\nprint(result_of_all)\n",
    "x = 1\nprint(result_of_all)\n",
    "x = 1",
    "a.py",
  ],
  ["the line above is not repeated", "import a from 'a';\n█\n", "import a from 'a';\n", ""],
  [
    "the head of a block whose body is still there",
    "if (█\n  go();\n}\n",
    "ready) {\n  go();\n}\n",
    "ready) {",
  ],
  [
    "a reply cut off inside a bracket keeps its whole statements",
    "function f() {\n  █\n}",
    "a();\n  b(1,\n    2",
    "a();",
  ],
  ["or what stands before the bracket", "const a = █\n", "make(1, [2", "make"],
  [
    "a Python header brings its block",
    "█\n",
    "def f(a):\n    b = a\n\n    return b\n\nprint(f(1))\n",
    "def f(a):\n    b = a\n\n    return b",
    "a.py",
  ],
  [
    "a Python body ends with its indentation",
    "class A:\n    def f(self):\n        █\n",
    "a = 1\n        return a\n\n    def g(self):\n",
    "a = 1\n        return a",
    "a.py",
  ],
  [
    "lines said over and over",
    "function f() {\n  █\n}",
    "a();\n  b();\n  b();\n  b();\n  b();",
    "a();\n  b();",
  ],
  ["words said over and over", "const a = █", "x.foo.foo.foo.foo.foo.foo.foo.foo", "x.foo"],
  [
    "a row of zeros is no repetition",
    "const a = █",
    "[0, 0, 0, 0, 0, 0, 0, 0, 0];",
    "[0, 0, 0, 0, 0, 0, 0, 0, 0];",
  ],
  ["an echo of the line", "  const total = █\n", "  const total = a + b;", "a + b;"],
  ["an echo of the indentation", "if a:\n    █\n", "    pass", "pass", "a.py"],
  [
    "spaces become the file's tabs",
    "func f() {\n\t█\n}",
    "if a {\n        b()\n    }",
    "if a {\n\t\tb()\n\t}",
    "a.go",
  ],
  ["tabs become the file's spaces", "function f() {\n  █\n}", "a();\n\tb();", "a();\n  b();"],
  ["a lifetime is no quote", "fn f(█) {}", "a: &'a str) {}", "a: &'a str", "a.rs"],
  ["a bracket in a pattern is text", "r = █\n", "s.split(/[('\"]/);\nf();", "s.split(/[('\"]/);"],
  ["a division is no pattern", "r = █\n", "a /f(b /c);\nf();", "a /f(b /c);"],
  ["a bracket as a character is text", "let b = █\n", "c == '(';\nf();", "c == '(';", "a.rs"],
  ["an apostrophe in JSX is no quote", "█\n", "{a && <p>Don't</p>}\n", "{a && <p>Don't</p>}", "a.tsx"],
  ["a raw string may end in a backslash", "p := `C:\\`\n█\n", "if a {\n}\n", "if a {\n}", "a.go"],
  ["a hash in a shell's word is no comment", "█\n", "[ $# -eq 0 ] && exit\n", "[ $# -eq 0 ] && exit", "a.sh"],
  ["a shell's case has lone brackets", "case $1 in\n  █\nesac", "go) run ;;\n", "go) run ;;", "a.sh"],
  ["an address is no comment", "a {\n  b: █\n}", "url(http://x/y);\n", "url(http://x/y);", "a.scss"],
  ["a recipe keeps its tab", "A = x \\\n    y\nall:█\n", "\n\tcc a.c\n", "\n\tcc a.c", "Makefile"],
  [
    "a decorator brings its function",
    "█\n",
    "@cache\ndef f():\n  pass\nf()",
    "@cache\ndef f():\n  pass",
    "a.py",
  ],
  [
    "a Ruby method comes with its end",
    "█\n",
    "def f(a)\n  a + 1\nend\n\nf(1)\n",
    "def f(a)\n  a + 1\nend",
    "a.rb",
  ],
  [
    "a shell test with its branches",
    "█\n",
    "if a; then\n  b\nelse\n  c\nfi\nd\n",
    "if a; then\n  b\nelse\n  c\nfi",
    "a.sh",
  ],
  [
    "a try with its except",
    "█\n",
    "try:\n    a()\nexcept E:\n    b()\nc()\n",
    "try:\n    a()\nexcept E:\n    b()",
    "a.py",
  ],
  ["a brace on its own line", "void F█\n", "()\n{\n    G();\n}\n\nvoid H()\n", "()\n{\n    G();\n}", "a.cs"],
  [
    "a chain of calls",
    "const a = █\n",
    "f(b)\n  .map(g)\n  .join();\nnext();\n",
    "f(b)\n  .map(g)\n  .join();",
  ],
  ["a call with no semicolon ends at the next statement", "const a = █\n", "f(b)\ng(a)\n", "f(b)"],
  ["prose needs no balance", "Steps: 1█\n", ") first\n2) second", ") first", "a.md"],
])("%s", (_, file, said, expected, path) => {
  expect(shaped(file, said, path).text).toBe(expected);
});

test.each([
  "<|endoftext|>",
  "<|fim_pad|>",
  "<|file_separator|>",
  " <EOT>",
  "<｜end▁of▁sentence｜>",
  "<file_sep>",
  "[PREFIX]",
  "</s>",
])("the marker %s ends a suggestion", (marker) => {
  expect(shaped("x = █", `<|fim_middle|>1${marker}rubbish`)).toEqual({ text: "1", complete: true });
});

test("a suggestion is complete as soon as more text cannot change it, and not before", () => {
  expect(shaped("const a = █\n", "f(\n").complete).toBe(false);
  expect(shaped("const a = █\n", "f(\n  1);\n").complete).toBe(true);
  expect(shaped("function f() {\n  █\n}", "a();\n").complete).toBe(false);
  expect(shaped("function f() {\n  █\n}", "a();\n}\n").complete).toBe(true);
});

test("whatever the model says, a balanced file stays balanced", async () => {
  const files = [
    "f(█);\n",
    "function f() {\n  █\n}\n",
    "const a = █\n",
    "g([1, █], {});\n",
    "a(() => {\n  b(█);\n});\n",
  ];
  const said = fc
    .array(fc.constantFrom(..."()[]{}\n;, ", "ab", "\n  "), { maxLength: 25 })
    .map((parts) => parts.join(""));
  const property = fc.property(fc.constantFrom(...files), said, (file, text) => {
    let brackets = file.replace("█", shaped(file, text).text).replace(/[^()[\]{}]/g, "");
    while (/\(\)|\[\]|\{\}/.test(brackets)) brackets = brackets.replace(/\(\)|\[\]|\{\}/, "");
    expect(brackets).toBe("");
  });
  await fc.assert(property, { seed: 7, numRuns: 3000 });
});
