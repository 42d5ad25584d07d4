import { expect, test } from "vitest";
import { findPlaceholder } from "./placeholder.ts";

test.each([
  "// rest of the code unchanged",
  "// ... existing code ...",
  "# ... rest of the file",
  "# Rest of the code remains the same",
  "/* ... other methods unchanged ... */",
  "{/* ... existing components ... */}",
  "<!-- rest of the file unchanged -->",
  "-- ... (previous code remains unchanged)",
  "// (rest of the function stays the same)",
  "// existing code goes here",
  "// Implementation omitted for brevity",
  "// ... keep existing code (imports and state)",
  "... rest of the code unchanged ...",
  "[rest of file unchanged]",
  "rest of the code unchanged",
  "function f() { /* ... existing code ... */ }",
  "start(); // ... rest of the code unchanged",
])("%j is a placeholder", (line) => {
  expect(findPlaceholder(`a()\n  ${line}\nb()\n`, "a()\n")).toBe(line);
});

test.each([
  "...",
  "// ...",
  "...rest,",
  "[...existing, ...other]",
  "# Other methods",
  "// Existing code calls this with null.",
  "// The rest of the code assumes a sorted list.",
  "// Leave the rest of the file unchanged if the header is bad",
  "// unchanged",
  "# Read the rest of the file...",
  "# rest of the file",
  "// ... and the rest",
  'const hint = "// ... existing code ...";',
  "'rest of the code unchanged',",
  "// TODO: your code here",
])("%j is real code", (line) => {
  expect(findPlaceholder(`${line}\n`, "a()\n")).toBeUndefined();
});

test("a line that the file already has is the user's own", () => {
  expect(findPlaceholder("// ... existing code ...\n", "  // ... existing code ...\r\n")).toBeUndefined();
});
