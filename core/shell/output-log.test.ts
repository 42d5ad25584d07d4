import { readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { OutputLog, pruneLogs } from "./output-log.ts";

test("a log stops at its limit and says so", () => {
  const folder = tempFolder();
  const log = new OutputLog(folder, 5);
  for (const text of ["abc", "def", "ghi"]) log.append(text);
  expect(readFileSync(join(folder, readdirSync(folder)[0]), "utf8")).toBe("abcde");
  expect(log.describe()).toContain("the first");
});

test("a log that cannot be written names the cause and fails nothing", () => {
  const log = new OutputLog(join(tempFolder({ file: "" }), "file"));
  log.append("text");
  expect(log.describe()).toMatch(/could not be saved: E[A-Z]+/);
});

test("old logs are pruned, and no other file", async () => {
  const [old, fresh] = ["command-000000000000.log", "command-111111111111.log"];
  const folder = tempFolder({ [old]: "", [fresh]: "", "core.log": "" });
  for (const name of [old, "core.log"]) utimesSync(join(folder, name), 1, 1);
  await pruneLogs(folder);
  expect(readdirSync(folder).sort()).toEqual([fresh, "core.log"]);
});
