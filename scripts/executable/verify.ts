import { existsSync, readFileSync } from "node:fs";
import type { Target } from "../targets.ts";
import { signatureOf } from "./mac-signature.ts";
import { targetOf, targetsWithin } from "./machine-code.ts";
import type { Parts } from "./parts.ts";

function failure(target: Target, cause: string): Error {
  return new Error(`The build for ${target.name} failed: ${cause}`);
}

function checkCode(target: Target, what: string, bytes: Buffer): void {
  const actual = targetOf(bytes);
  if (actual !== target.name) {
    throw failure(target, `${what} is ${actual ? `for ${actual}` : "not a program or library"}.`);
  }
  if (target.platform !== "darwin") return;

  // macOS kills a program whose signature is broken, and on arm64 one that has none.
  const signature = signatureOf(bytes);
  if (signature === "broken" || (signature === "none" && target.arch === "arm64")) {
    throw failure(target, `${what} has no valid code signature.`);
  }
}

/** Throws unless every part is there, and is made for `target`. */
export function verifyParts(target: Target, parts: Parts): void {
  for (const [name, path] of Object.entries(parts)) {
    if (!existsSync(path)) {
      throw failure(
        target,
        `its ${name} is missing (${path}). Delete .cache/targets, run "npm ci --include=optional", and build again.`,
      );
    }
    checkCode(target, `its ${name} (${path})`, readFileSync(path));
  }
}

/** Throws unless the file is a program for `target` that holds each part whole, and no other target's code. */
export function verifyExecutable(target: Target, parts: Parts, path: string): void {
  const bytes = readFileSync(path);
  checkCode(target, "the executable", bytes);

  const { runtime, ...embedded } = parts;
  for (const [name, part] of Object.entries(embedded)) {
    if (!bytes.includes(readFileSync(part))) throw failure(target, `the executable lacks its ${name}.`);
  }

  const others = (file: Buffer): string[] => targetsWithin(file).filter((name) => name !== target.name);
  const found = others(bytes);
  // bun itself carries small programs for other systems.
  if (found.length > 0 && found.length > others(readFileSync(runtime)).length) {
    throw failure(target, `the executable holds code for ${[...new Set(found)].join(" and ")}.`);
  }
}
