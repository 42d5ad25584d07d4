import { join } from "node:path";
import { expect, test } from "vitest";
import { targetNamed } from "../targets.ts";
import { type FileTree, tempFolder } from "../testing/temp-folder.ts";
import { thirdPartyLicenses } from "./licenses.ts";

function noticesFor(fields: object, files: FileTree = {}, input = "lib/index.js"): string {
  const all = {
    "package.json": JSON.stringify({ name: "@team/part", version: "1.2.3", ...fields }),
    ...files,
  };
  const tree = Object.entries(all).map(([name, text]) => [
    `node_modules/outer/node_modules/@team/part/${name}`,
    text,
  ]);
  const folder = tempFolder(Object.fromEntries(tree));
  return thirdPartyLicenses(
    [join(folder, "own.ts"), join(folder, "node_modules/outer/node_modules/@team/part", input)],
    [],
  );
}

test("a package's own licence and notice files are copied, whatever their case", () => {
  const text = noticesFor({ license: "MIT" }, { "Licence.md": "Our terms.\r\n", NOTICE: "Our thanks." });
  expect(text).toMatch(/@team\/part 1\.2\.3 \(MIT\)[\s\S]*Our terms\.\n[\s\S]*Our thanks\./);
  expect(text).not.toContain("Bun");
});

test("a package that only names its licences gets their standard texts", () => {
  const text = noticesFor({ license: "(MIT OR Apache-2.0)", author: { name: "The Team" } });
  expect(text).toMatch(
    /Copyright \(c\) The Team[\s\S]*Version 2\.0, January 2004[\s\S]*Permission is hereby granted/,
  );
});

test("what has no licence, or an unknown one, fails", () => {
  expect(() => noticesFor({})).toThrow("@team/part 1.2.3 is bundled, and has no licence");
  expect(() => noticesFor({ license: "UNLICENSED" }, { LICENSE: "Ours alone." })).toThrow("has no licence");
  expect(() => noticesFor({ license: "Homemade" })).toThrow('"Homemade", which is not an SPDX name');
  expect(() => noticesFor({ license: "MIT" }, {}, "tree-sitter-cobol.wasm")).toThrow(
    "tree-sitter-cobol is bundled",
  );
});

test("a library that a package has copied into itself counts too", () => {
  const copying = (name: string) => ({
    "lib/index.js": `// ../node_modules/.pnpm/x@1/node_modules/${name}/a.js\n`,
  });
  expect(noticesFor({ license: "ISC" }, copying("langium"))).toContain("TypeFox");
  expect(() => noticesFor({ license: "ISC" }, copying("stranger"))).toThrow("stranger is bundled");
});

test("only Windows has mingw-w64", () => {
  expect(thirdPartyLicenses([], [targetNamed("win32-x64")])).toContain("Zope Public License");
  expect(thirdPartyLicenses([], [targetNamed("darwin-x64")])).not.toContain("mingw");
});
