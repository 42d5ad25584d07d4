import { execFileSync } from "node:child_process";
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rgPath } from "@vscode/ripgrep";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { extractProgram } from "./ripgrep-program.ts";

test("ripgrep is extracted once, privately, and a damaged copy is replaced", async () => {
  const cache = join(tempFolder(), "bin");
  const [path] = await Promise.all([extractProgram(rgPath, cache), extractProgram(rgPath, cache)]);
  expect(readdirSync(cache)).toHaveLength(1);
  if (process.platform !== "win32") expect(statSync(cache).mode & 0o077).toBe(0);

  writeFileSync(path, "damaged");
  expect(execFileSync(await extractProgram(rgPath, cache), ["--version"]).toString()).toMatch(/^ripgrep/);
});
