import * as fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzyFinder } from "./fuzzy.ts";

test("a whole name comes before its start, its middle, a folder, initials and scattered letters", async () => {
  const ranked = [
    "deep/down/in/here/map.ts",
    "mapping.ts",
    "source-map.ts",
    "bitmap.ts",
    "map/index.ts",
    "MyAppPage.tsx",
    "mishap.ts",
    "main/setup.ts",
  ];
  expect(await fuzzyFinder(["other.ts", ...ranked.toReversed()])("map", 20)).toEqual(ranked);
});

test("case, accents, spaces and Windows slashes do not matter", async () => {
  const paths = [
    "docs/Re\u0301sume\u0301.md",
    "Данные/Отчёт.txt",
    "한글.md".normalize("NFD"),
    "src/my file.ts",
  ];
  const find = fuzzyFinder(paths);
  for (const [at, query] of ["resumé", "отч", "한글", ".\\SRC\\my fi"].entries())
    expect(await find(query, 5)).toEqual([paths[at]]);
});

test("an empty query gives shallow paths first and hidden ones last", async () => {
  expect(await fuzzyFinder([".env.example", "a/b/c", "a/b", "readme"])("", 3)).toEqual([
    "readme",
    "a/b",
    "a/b/c",
  ]);
});

test("symbols are found by their initials, and come back as they were given", async () => {
  const symbols = [
    { name: "graphite" },
    { name: "getHttpPort" },
    { name: "getHeaderParts" },
    { name: "pig" },
  ];
  expect(await fuzzyFinder(symbols, ({ name }) => name)("ghp", 2)).toEqual([symbols[1], symbols[2]]);
});

test("it finds just the names that hold the query in order, and a limit keeps the best", async () => {
  const text = (maxLength: number) => fc.string({ unit: fc.constantFrom(..."abB_/я語😀"), maxLength });
  await fc.assert(
    fc.asyncProperty(fc.array(text(12), { maxLength: 40 }), text(3), async (names, query) => {
      const pattern = new RegExp([...query].join(".*"), "iu");
      const find = fuzzyFinder(names);
      const all = await find(query, Infinity);
      expect(all.toSorted()).toEqual(names.filter((name) => pattern.test(name)).sort());
      expect(await find(query, 3)).toEqual(all.slice(0, 3));
    }),
    { seed: 6, numRuns: 300 },
  );
});
