import { join } from "node:path";
import { buildNative } from "../build-native.ts";
import { projectRoot } from "../paths.ts";
import { hostTarget, type Target } from "../targets.ts";
import { lockedPackage } from "./locked-package.ts";
import { buildReleaseAddon } from "./release-addon.ts";

/** The path of each file of machine code that goes into an executable. */
export interface Parts {
  runtime: string;
  addon: string;
  ripgrep: string;
  "terminal library": string;
}

const CACHE = join(projectRoot, ".cache", "targets");
const TERMINAL_LIBRARIES = { linux: "libopentui.so", darwin: "libopentui.dylib", win32: "opentui.dll" };

function program(folder: string, name: string, target: Target): string {
  return join(folder, "bin", target.platform === "win32" ? `${name}.exe` : name);
}

/** What `npm install` has put here, and an addon from this machine's compiler. */
export async function hostParts(): Promise<Parts> {
  const target = hostTarget();
  const modules = join(projectRoot, "node_modules");
  return {
    runtime: process.execPath,
    addon: await buildNative(),
    ripgrep: program(join(modules, `@vscode/ripgrep-${target.name}`), "rg", target),
    "terminal library": join(modules, `@opentui/core-${target.name}`, TERMINAL_LIBRARIES[target.platform]),
  };
}

/** The same whichever machine builds: pinned packages, and an addon from a pinned compiler. */
export async function releaseParts(target: Target): Promise<Parts> {
  const bun = `@oven/bun-${target.name.replace("win32", "windows").replace("arm64", "aarch64")}`;
  const addon = await buildReleaseAddon(target, CACHE);
  const terminal = await lockedPackage(`@opentui/core-${target.name}`, CACHE);
  return {
    runtime: program(await lockedPackage(bun, CACHE), "bun", target),
    addon,
    ripgrep: program(await lockedPackage(`@vscode/ripgrep-${target.name}`, CACHE), "rg", target),
    "terminal library": join(terminal, TERMINAL_LIBRARIES[target.platform]),
  };
}
