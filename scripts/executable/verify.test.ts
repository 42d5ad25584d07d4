import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { assemble } from "../build.ts";
import { executablePath } from "../paths.ts";
import { hostTarget, TARGETS, type Target, targetNamed } from "../targets.ts";
import { tempFolder } from "../testing/temp-folder.ts";
import { signatureOf, withoutSignature } from "./mac-signature.ts";
import { targetOf } from "./machine-code.ts";
import { hostParts, type Parts } from "./parts.ts";
import { verifyExecutable, verifyParts } from "./verify.ts";

/** A real library of one function, from `zig build-lib -dynamic -target …`. zig signs the one for darwin-arm64. */
const library = (name: string): Buffer => readFileSync(join(import.meta.dirname, "fixtures", `${name}.bin`));

const file = (...contents: Uint8Array[]): string =>
  join(tempFolder({ file: Buffer.concat(contents) }), "file");

function partsFor({ name }: Target): Parts {
  const path = file(library(name));
  return { runtime: path, addon: path, ripgrep: path, "terminal library": path };
}

test.each(TARGETS)("$name takes its own parts, and refuses those of each other target", (target) => {
  expect(() => verifyParts(target, partsFor(target))).not.toThrow();
  for (const { name } of TARGETS.filter((other) => other !== target)) {
    const parts = { ...partsFor(target), ripgrep: file(library(name)) };
    expect(() => verifyParts(target, parts)).toThrow(new RegExp(`its ripgrep .* is for ${name}`));
  }
});

test("text, an empty file and a cut header are no program", () => {
  const cut = library("win32-x64").subarray(0, 100);
  for (const bytes of [Buffer.from("MZ is how this sentence starts. ".repeat(9)), Buffer.alloc(0), cut]) {
    expect(targetOf(bytes)).toBeUndefined();
  }
});

test("a part for Apple's arm64 that was changed or cut after signing is refused", () => {
  const target = targetNamed("darwin-arm64");
  const changed = library(target.name);
  changed.writeUInt8(changed.readUInt8(5000) ^ 1, 5000);

  for (const bytes of [changed, library(target.name).subarray(0, -40)]) {
    const parts = { ...partsFor(target), addon: file(bytes) };
    expect(() => verifyParts(target, parts)).toThrow(/its addon .* has no valid code signature/);
  }
});

test("a signature can be taken off, and Apple's arm64 then refuses the file", () => {
  const target = targetNamed("darwin-arm64");
  const unsigned = withoutSignature(library(target.name));

  expect([signatureOf(library(target.name)), signatureOf(unsigned)]).toEqual(["valid", "none"]);
  const lastSegment = unsigned.indexOf("__LINKEDIT") - 8;
  expect(unsigned.readUInt32LE(lastSegment + 40) + unsigned.readUInt32LE(lastSegment + 48)).toBe(
    unsigned.length,
  );
  expect(() => verifyParts(target, { ...partsFor(target), addon: file(unsigned) })).toThrow(
    "no valid code signature",
  );
});

test("an executable is refused if it lacks a part, or also holds code for another target", () => {
  const target = targetNamed("win32-x64");
  const addon = Buffer.concat([library(target.name), Buffer.from("the addon")]);
  const parts = { ...partsFor(target), addon: file(addon) };
  const verifying =
    (...payload: Buffer[]) =>
    () =>
      verifyExecutable(target, parts, file(library(target.name), ...payload));

  expect(verifying(addon)).not.toThrow();
  expect(verifying()).toThrow("lacks its addon");
  expect(verifying(addon, library("linux-arm64"))).toThrow("holds code for linux-arm64");
});

test("the built executable is this machine's, with its parts inside", async () => {
  const parts = await hostParts();
  const other = TARGETS.find((target) => target !== hostTarget()) as Target;

  expect(() => verifyExecutable(hostTarget(), parts, executablePath)).not.toThrow();
  expect(() => verifyExecutable(other, parts, executablePath)).toThrow(`is for ${hostTarget().name}`);
});

test("a build that lacks a part says which and what to do, and leaves no executable", async () => {
  const folder = tempFolder();
  const parts = { ...partsFor(hostTarget()), "terminal library": join(folder, "libopentui.so") };

  await expect(assemble(hostTarget(), parts, join(folder, "axle"))).rejects.toThrow(
    /its terminal library is missing.*npm ci/,
  );
  expect(readdirSync(folder)).toEqual([]);
});
