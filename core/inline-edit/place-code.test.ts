import { expect, test } from "vitest";
import { gapsBeside } from "./gaps.ts";
import { placeCode } from "./place-code.ts";

const file = "function a() {\n  one();\n}\n\nfunction b(x) {\n  two();\n}\n\nfunction c() {}";
const cart =
  "class Cart {\n  a() {\n    one();\n  }\n\n  b() {\n    two();\n  }\n\n  c() {\n    three();\n  }\n}";

function place(text: string, code: string, isSelection = false): string | undefined {
  const lines = text.split("\n");
  return placeCode(lines, code.split("\n"), gapsBeside(lines), isSelection)?.join("\n");
}

test("a function replaces the one of its name, whatever its parameters", () => {
  expect(place(file, "function b(x, y) {\n  three();\n}")).toBe(
    file.replace("b(x) {\n  two", "b(x, y) {\n  three"),
  );
});

test("what lies between two changed functions stays, and a line that stands for it is dropped", () => {
  expect(place(file, "function a() {}\n\n// ... existing code ...\n\nfunction c() {\n  four();\n}")).toBe(
    "function a() {}\n\nfunction b(x) {\n  two();\n}\n\nfunction c() {\n  four();\n}",
  );
});

test("gaps inside a class are filled from the old one", () => {
  expect(place(cart, "class Cart {\n  // ...\n\n  b(x) {\n    four();\n  }\n\n  // ...\n}")).toBe(
    cart.replace("b() {\n    two", "b(x) {\n    four"),
  );
  expect(place(cart, "class Cart {\n  // ... existing methods ...\n\n  d() {\n    four();\n  }\n}")).toBe(
    cart.replace(/\}$/, "\n  d() {\n    four();\n  }\n}"),
  );
});

test("a method takes the indentation of its place, and a new one goes beside it", () => {
  const python = "class A:\n    def f(self):\n        return 1\n\nprint(A)";
  expect(place(python, "def f(self):\n    return 2\n\ndef g(self):\n    pass")).toBe(
    "class A:\n    def f(self):\n        return 2\n\n    def g(self):\n        pass\n\nprint(A)",
  );
});

test("a block in spaces goes into a file in tabs as tabs", () => {
  const go = "func a() {\n\tone()\n}\n\nfunc b() {}";
  expect(place(go, "func a() {\n    if x {\n        two()\n    }\n}")).toBe(
    go.replace("\tone()", "\tif x {\n\t\ttwo()\n\t}"),
  );
});

test("a comment that the file already has is not doubled", () => {
  expect(place("// Adds.\nfunction a() {\n  one();\n}", "// Adds.\nfunction a() {}")).toBe(
    "// Adds.\nfunction a() {}",
  );
});

test("a new function goes at the end, and a whole file takes the place of the old", () => {
  expect(place(file, "function d() {}")).toBe(`${file}\n\nfunction d() {}`);
  expect(place(file, `import "x";\n\n${file}`)).toBe(`import "x";\n\n${file}`);
});

test("selected lines are replaced, and an empty file gets the code as it is", () => {
  expect(place("  one();", "five();\nsix();", true)).toBe("  five();\n  six();");
  expect(place("", "a\n  b")).toBe("a\n  b");
});

test.each([
  ["a statement that matches nothing", "f(1);\nf(2);", "f(3);"],
  [
    "a call that only starts like another",
    'test("a", () => {\n  one();\n});',
    'test("b", () => {\n  two();\n});',
  ],
  ["a new line beside a gap", file, "function a() {\n  // ... existing code ...\n  two();\n}"],
  ["a class that leaves methods out without a mark", cart, "class Cart {\n  b() {\n    four();\n  }\n}"],
  ["a function that is skipped between two others", file, "function a() {}\n\nfunction c() { x(); }"],
  ["a new function with a gap", file, "function d() {\n  // ... rest of the code\n}"],
])("%s is left to the model", (_, text, code) => {
  expect(place(text, code)).toBeUndefined();
});
