import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { removeSecret } from "../secrets/store.ts";
import { readRecord, writeRecord } from "./records.ts";

test("a record or a key file from a newer Axle is neither read nor overwritten", async () => {
  const newer = '{"version": 2, "other": true}';
  const home = tempFolder({ "switches.json": newer, "secrets.json": newer });
  const path = join(home, "switches.json");
  const refusal = /has version 2.*Update Axle/;

  expect(() => readRecord(path, z.object({}))).toThrow(refusal);
  expect(() => writeRecord(path, { off: [] })).toThrow(refusal);
  await expect(removeSecret({ home }, "KEY")).rejects.toThrow(refusal);
  for (const file of [path, join(home, "secrets.json")]) expect(readFileSync(file, "utf8")).toBe(newer);
});
