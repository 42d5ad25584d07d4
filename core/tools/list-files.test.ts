import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runReadingTool } from "../../scripts/testing/run-reading-tool.ts";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { listFiles } from "./list-files.ts";

const list = async (root: string, path = ".", recursive = true): Promise<string[]> =>
  (await runReadingTool(listFiles, root, { path, recursive })).split("\n");
const empty = (names: string[]): FileTree => Object.fromEntries(names.map((name) => [name, ""]));

test("a folder is listed alone, or with all below it", async () => {
  const root = tempFolder(empty(["a/b/c", "a.txt", "..."]));
  expect(await list(root, ".", false)).toEqual(["...", "a/", "a.txt"]);
  expect(await list(root)).toEqual(["...", "a/", "a/b/", "a/b/c", "a.txt"]);
});

test("what is left out is what git leaves out, and only inside a repository", async () => {
  const root = tempFolder({
    ".gitignore": "\ufeff*.log\r\n\r\n/top\r\nout/\r\n",
    "src/.gitignore": "!keep.log\nlocal\n",
    ...empty(["a.log", "top", "local", "mine", "out/x", "src/top", "src/keep.log", "src/b.log", "src/local"]),
  });
  expect(await list(root)).toContain("a.log");

  const git = (...args: string[]): string =>
    execFileSync("git", args, { cwd: root, encoding: "utf8", stdio: "pipe" });
  git("init");
  await Bun.write(join(root, ".git/info/exclude"), "mine\n");
  const files = (await list(root)).filter((line) => !line.endsWith("/"));
  expect(files).toEqual(git("ls-files", "--others", "--exclude-standard").trim().split("\n"));
  expect(await list(root, "src")).toEqual([".gitignore", "keep.log", "top"]);
  expect(await list(root, "out")).toEqual(["x"]);
});

test("a folder that a nearer .gitignore brings back is listed with its files", async () => {
  const root = tempFolder({
    ".gitignore": "lib/\n",
    "a/.gitignore": "!lib/\n",
    ...empty([".git/HEAD", "a/lib/x"]),
  });
  expect(await list(root)).toContain("a/lib/x");
});

test("one crowded folder does not hide the others", async () => {
  const crowd = Array.from({ length: 500 }, (_, n) => `a/${n}`);
  const lines = await list(tempFolder(empty([...crowd, "z/main.c", "z/deep/x.c"])));
  expect(lines).toHaveLength(301);
  expect(lines).toEqual(expect.arrayContaining(["a/ (+204 more)", "z/main.c", "z/deep/ (+1 more)"]));
  expect(lines.at(-1)).toContain("Cut at 300");
});

test.skipIf(process.platform === "win32")(
  "links are shown, not followed, and odd names are quoted",
  async () => {
    const root = tempFolder(empty(["a\nb", "\u001b[2J", "日本 語"]));
    symlinkSync(".", join(root, "loop"));
    symlinkSync("self", join(root, "self"));
    expect(await list(root)).toEqual(['"\\u001b[2J"', '"a\\nb"', "loop -> .", "self -> self", "日本 語"]);
    await expect(list(root, "self")).rejects.toThrow("loop of links");
  },
);

test("a file, a missing folder and an empty one each say so", async () => {
  const root = tempFolder({ a: "" });
  await expect(list(root, "a")).rejects.toThrow("a is a file");
  await expect(list(root, "gone")).rejects.toThrow("gone does not exist");
  expect((await list(tempFolder()))[0]).toContain("empty");
});
