import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../testing/temp-folder.ts";
import { lockedPackage, unpackChecked } from "./locked-package.ts";

const tarballOf = (text: string) => new Bun.Archive({ "package/bin/rg": text }, { compress: "gzip" }).bytes();

test("a package is unpacked only if it has the lockfile's hash", async () => {
  const sound = await tarballOf("sound");
  const integrity = `sha512-${createHash("sha512").update(sound).digest("base64")}`;
  const cache = tempFolder({ "sound.tgz": sound, "other.tgz": await tarballOf("other") });
  const folder = join(cache, "node_modules", "part");

  await expect(unpackChecked(join(cache, "other.tgz"), integrity, folder)).rejects.toThrow(
    "does not match its hash",
  );
  expect(existsSync(folder)).toBe(false);

  await unpackChecked(join(cache, "sound.tgz"), integrity, folder);
  expect(readFileSync(join(folder, "bin", "rg"), "utf8")).toBe("sound");
});

test("a package that the lockfile does not name is never fetched", async () => {
  await expect(lockedPackage("@opentui/core-plan9-x64", tempFolder())).rejects.toThrow(
    "package-lock.json has no",
  );
});
