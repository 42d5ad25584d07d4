import { join } from "node:path";
import { expect, test } from "vitest";
import { type FileTree, tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { IGNORE_FILE_NAMES, IgnoreFiles } from "./ignore-files.ts";

function hidden(files: FileTree, paths: string[]): string[] {
  const root = tempFolder(files);
  const ignoreFiles = new IgnoreFiles();
  return paths.filter((path) => ignoreFiles.hides(join(root, path)));
}

test.each(IGNORE_FILE_NAMES)("%s is read as git would read it", (name) => {
  const files = { [name]: "# a.ts\n*.csv\n!keep.csv\n/top\ndata/\n" };
  const paths = ["a.ts", "x/a.csv", "keep.csv", "top", "x/top", "x/data/y", "data"];
  expect(hidden(files, paths)).toEqual(["x/a.csv", "top", "x/data/y"]);
});

test("an ignore file holds from its own folder down, and cannot bring back what another hides", () => {
  const files = { ".axleignore": "*.csv", "sub/.continueignore": "!a.csv\n/b.txt" };
  expect(hidden(files, ["sub/a.csv", "sub/b.txt", "b.txt"])).toEqual(["sub/a.csv", "sub/b.txt"]);
});

test("!include follows files, ends at a loop, sees their changes and warns of a missing one", () => {
  const root = tempFolder({
    ".clineignore": "!include more\n!include gone",
    more: "a\n!include .clineignore",
  });
  const ignoreFiles = new IgnoreFiles();
  const hides = () => ["a", "b"].filter((name) => ignoreFiles.hides(join(root, name)));
  expect(hides()).toEqual(["a"]);
  expect(ignoreFiles.warnings(root)).toEqual([expect.stringContaining("line 2: gone is not a file")]);

  writeFiles(root, { more: "b\n" });
  ignoreFiles.refresh();
  expect(hides()).toEqual(["b"]);
});

const TEXT = "secret/keys.txt\ncafé.md\n";
test.each<[string, string | Uint8Array]>([
  ["a byte order mark and CRLF", `\ufeff${TEXT.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  [
    "UTF-16 added by PowerShell",
    Buffer.concat([Buffer.from("café.md\n"), Buffer.from("secret/keys.txt\r\n", "utf16le")]),
  ],
  ["Windows-1252", Buffer.from(TEXT, "latin1")],
  ["decomposed accents", TEXT.normalize("NFD")],
  ["capitals", TEXT.toUpperCase()],
  ["backslashes, ./ and stray spaces", "  .\\secret\\keys.txt \t\n\n./café.md"],
])("a file with %s hides the same", (_, content) => {
  expect(hidden({ ".axleignore": content }, ["secret/keys.txt", "café.md", "other.md"])).toEqual([
    "secret/keys.txt",
    "café.md",
  ]);
});

test("an ignore file that cannot be used opens nothing", () => {
  expect(() => hidden({ ".axleignore": "x".repeat(300_000) }, ["a"])).toThrow(
    /\.axleignore: it is larger than 256 KB/,
  );
});
