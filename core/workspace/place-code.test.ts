import { expect, test } from "vitest";
import { placeCode } from "./place-code.ts";

const file = "function a() {\n  one();\n}\n\nfunction b(x) {\n  two();\n}\n\nfunction c() {}\n";

test("a function replaces the one of its name, whatever its parameters", () => {
  expect(placeCode(file, "function b(x, y) {\n  three();\n}")).toBe(
    file.replace("b(x) {\n  two", "b(x, y) {\n  three"),
  );
});

test("what lies between two changed functions stays, and a line that stands for it is dropped", () => {
  const code = "function a() {}\n\n// ... existing code ...\n\nfunction c() {\n  four();\n}\n";
  expect(placeCode(file, code)).toBe(
    "function a() {}\n\nfunction b(x) {\n  two();\n}\n\nfunction c() {\n  four();\n}\n",
  );
});

test("a method takes the indentation of its place, and a new one goes beside it", () => {
  const python = "class A:\n    def f(self):\n        return 1\n\nprint(A)\n";
  expect(placeCode(python, "def f(self):\n    return 2\n\ndef g(self):\n    pass")).toBe(
    "class A:\n    def f(self):\n        return 2\n\n    def g(self):\n        pass\n\nprint(A)\n",
  );
});

test("a comment that the file already has is not doubled", () => {
  const commented = "// Adds.\nfunction a() {\n  one();\n}\n";
  expect(placeCode(commented, "// Adds.\nfunction a() {}")).toBe("// Adds.\nfunction a() {}\n");
});

test("code that matches nothing, or several places, goes at the end", () => {
  expect(placeCode(file, "function d() {}")).toBe(`${file}\nfunction d() {}\n`);
  expect(placeCode("f(1);\nf(2);\n", "f(3);")).toBe("f(1);\nf(2);\n\nf(3);\n");
});

test("selected lines are replaced, and an empty file gets the code as it is", () => {
  expect(placeCode(file, "five();\nsix();", { startLine: 2, endLine: 2 })).toBe(
    file.replace("one();", "five();\n  six();"),
  );
  expect(placeCode("", "a\r\n  b")).toBe("a\n  b\n");
});
