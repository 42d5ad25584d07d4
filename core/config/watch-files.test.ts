import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { watchFiles } from "./watch-files.ts";

test("a link made in a new folder is seen, and then a change to its target", async () => {
  const target = join(tempFolder({ "real.yaml": "one" }), "real.yaml");
  const folder = join(tempFolder(), "later");
  const path = join(folder, "config.yaml");
  let seen = "";
  const look = () => {
    try {
      seen = readFileSync(path, "utf8");
    } catch {
      seen = "missing";
    }
  };
  onTestFinished(watchFiles(() => [path], look));
  const sees = (text) => vi.waitFor(() => expect(seen).toBe(text), 30_000);

  await sees("missing");
  mkdirSync(folder);
  symlinkSync(target, path);
  await sees("one");
  writeFileSync(target, "two");
  await sees("two");
});
