import { expect, test } from "vitest";
import { chooseTargets } from "./targets.ts";

const chosen = (options: Parameters<typeof chooseTargets>[0]) =>
  chooseTargets(options).map(({ name }) => name);

test("all six targets are built unless some are chosen", () => {
  expect(new Set(chosen({})).size).toBe(6);
  expect(chosen({ single: true })).toEqual([`${process.platform}-${process.arch}`]);
  expect(chosen({ target: ["win32-arm64, linux-x64", "linux-x64"] })).toEqual(["win32-arm64", "linux-x64"]);
});

test("an unknown target is refused with the names of the real ones, and so are two ways to choose", () => {
  expect(() => chosen({ target: ["windows-x64"] })).toThrow(/no target "windows-x64".*win32-x64/);
  expect(() => chosen({ single: true, target: ["linux-x64"] })).toThrow("only one of");
});
