import { execFile } from "node:child_process";
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot } from "./paths.ts";
import { tempFolder, writeFiles } from "./testing/temp-folder.ts";

const page = readFileSync(join(projectRoot, "docs/contributing.md"), "utf8");

/** Each example starts with its path. */
const examples = Object.fromEntries(
  Array.from(page.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs), ([, path, source]) => [path, source]),
);

const COPIED = ["package.json", "tsconfig.json", "binary", "core", "protocol", "scripts"];
const LINKED = ["node_modules", "native", "dist"];

function copyOfSource(): string {
  const copy = tempFolder();
  const filter = (path: string) => !/fixtures$|\.test\.tsx?$/.test(path);
  for (const name of COPIED) cpSync(join(projectRoot, name), join(copy, name), { recursive: true, filter });
  for (const name of LINKED) symlinkSync(join(projectRoot, name), join(copy, name), "junction");
  return copy;
}

/** Does what "Import `x` in `file`, and add it to `list`" says. */
function addToLists(copy: string): void {
  for (const [, name, file, list] of page.matchAll(/Import `(\w+)` in `(\S+)`, and add it to `(\w+)`/g)) {
    const own = Object.keys(examples).find((path) => examples[path].includes(`export const ${name}`));
    const listed = readFileSync(join(copy, file), "utf8").replace(
      new RegExp(`const ${list}\\b.*= \\[`),
      `$&${name},`,
    );
    writeFiles(copy, { [file]: `import { ${name} } from "../../${own}";\n${listed}` });
  }
}

function runIn(cwd: string, ...args: string[]): Promise<{ ok: boolean; output: string }> {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      ["--bun", "run", ...args],
      { cwd, env: { ...process.env, NO_COLOR: "1" } },
      (error, stdout, stderr) => resolve({ ok: !error, output: stdout + stderr }),
    );
  });
}

test("the recipes of the contributing page have the right types, and their tests pass", async () => {
  const copy = copyOfSource();
  const types = {
    extends: "./tsconfig.json",
    compilerOptions: { paths: { "@axle/sdk": ["./protocol/sdk/index.ts"] } },
    include: ["core/**/*.d.ts"],
    files: Object.keys(examples),
  };
  writeFiles(copy, { ...examples, "recipes.json": JSON.stringify(types) });
  addToLists(copy);
  const tests = Object.keys(examples).filter((path) => path.endsWith(".test.ts"));

  expect(await runIn(copy, "tsc", "--project", "recipes.json")).toEqual({ ok: true, output: "" });
  expect(await runIn(copy, "vitest", "run", "--testTimeout=60000", ...tests)).toEqual({
    ok: true,
    output: expect.stringMatching(/Tests +3 passed \(3\)/),
  });
}, 120_000);

test.each(["contributing", "architecture"])("each source path that the %s page names exists", (name) => {
  const text = readFileSync(join(projectRoot, `docs/${name}.md`), "utf8");
  const named = Array.from(
    text.matchAll(/`((?:core|protocol|scripts|binary|native|gui)\/[\w./-]*)`/g),
    ([, path]) => path,
  );
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter((path) => !existsSync(join(projectRoot, path)))).toEqual([]);
});
