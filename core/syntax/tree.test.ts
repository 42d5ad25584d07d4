import { expect, test } from "vitest";
import { MAX_PARSE_LENGTH, ParseLimitError, withTree } from "./tree.ts";

const LONG = "f(a, [b + 1]);\n".repeat(30_000);

test("several grammars can be asked for at once, and offsets are those of the string", async () => {
  const text = "echo 😀; ls";
  const [last, broken] = await Promise.all([
    withTree("bash", text, (root) => text.slice(root.lastNamedChild?.startIndex)),
    withTree("powershell", "Get-Item (", (root) => root.hasError),
  ]);
  expect([last, broken]).toEqual(["ls", true]);
});

test("long parses that take turns on the event loop each give their whole tree", async () => {
  const count = (text: string) =>
    withTree("javascript", text, (root) => [root.namedChildCount, root.hasError]);
  expect(await Promise.all([count(LONG), count("let a;\n".repeat(40_000))])).toEqual([
    [30_000, false],
    [40_000, false],
  ]);
});

test("limits and cancelling stop a parse, and the next one works", async () => {
  const type = (root: { type: string }): string => root.type;
  await expect(withTree("javascript", " ".repeat(MAX_PARSE_LENGTH + 1), type)).rejects.toThrow(
    ParseLimitError,
  );
  await expect(withTree("javascript", LONG, type, { timeLimitMs: 0 })).rejects.toThrow(ParseLimitError);
  const signal = AbortSignal.abort(new Error("stopped"));
  await expect(withTree("javascript", LONG, type, { signal })).rejects.toThrow("stopped");
  expect(await withTree("javascript", "a", type)).toBe("program");
});
