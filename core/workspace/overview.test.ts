import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { overview } from "./overview.ts";

const of = (root: string, ...others: string[]): Promise<string> =>
  overview({ root, roots: [root, ...others] }, new AbortController().signal);

test("folders come with their sizes, hidden names last, and .git not at all", async () => {
  const root = tempFolder({ "src/a": "", "src/b": "", ".git/HEAD": "", ".nvmrc": "", "go.mod": "" });
  expect(await of(root)).toBe("Folders (entries): src/ (2)\nFiles: go.mod, .nvmrc");
});

test("crowded roots stay within the budget, and each shows folders and files", async () => {
  const names = Array.from({ length: 200 }, (_, n) => [`フォルダ${n}/a`, `ファイル${n}.txt`]).flat();
  const root = tempFolder(Object.fromEntries(names.map((name) => [name, ""])));
  for (const text of [await of(root), await of(root, tempFolder({ "other.md": "" }))]) {
    expect(Buffer.byteLength(text)).toBeLessThanOrEqual(900);
    expect(text).toMatch(/フォルダ0\/ \(1\).*\+\d+ more\nFiles: ファイル0.txt.*\+\d+ more/);
  }
});

test("an empty or missing folder is described, not thrown", async () => {
  expect(await of(tempFolder())).toBe("The folder is empty.");
  expect(await of(join(tempFolder(), "gone"))).toContain("ENOENT");
});
