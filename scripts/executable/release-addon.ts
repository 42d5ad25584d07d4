import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../paths.ts";
import type { Arch, Platform, Target } from "../targets.ts";
import { capture } from "./capture.ts";
import { addonSources, freshAddon, nativeFolder } from "./fresh-addon.ts";
import { installZig } from "./install-zig.ts";

const HEADERS = join(projectRoot, "node_modules", "node-api-headers");
const RECIPES = ["../scripts/executable/release-addon.ts", "../scripts/executable/zig-requirements.txt"];

/** The versions are the oldest that bun runs on. zig links its own C++ library in, so none is needed there. */
const SYSTEMS: Record<Platform, { triple: string; library: string; flags: string[] }> = {
  linux: { triple: "linux-gnu.2.17", library: "axle.so", flags: [] },
  // Node-API comes from the program that loads the addon.
  darwin: {
    triple: "macos.13.0",
    library: "axle.dylib",
    flags: ["-Wl,-undefined,dynamic_lookup", "-Wl,-install_name,@rpath/axle.node"],
  },
  win32: {
    triple: "windows-gnu",
    library: "axle.dll",
    flags: ["-DNOMINMAX", "-DWIN32_LEAN_AND_MEAN", "-DBUILDING_NODE_EXTENSION"],
  },
};

/** bun needs Nehalem. `evex512` turns nothing on: without it, no single function may ask for AVX-512. */
const PROCESSORS: Record<Arch, { name: string; cpu: string }> = {
  x64: { name: "x86_64", cpu: "nehalem+evex512" },
  arm64: { name: "aarch64", cpu: "baseline" },
};

/** As in native/CMakeLists.txt. */
const FLAGS = [
  ...["-std=c++20", "-O3", "-DNDEBUG", "-Wall", "-Wextra", "-Werror", "-shared", "-s", "-fPIC"],
  ...["-fvisibility=hidden", "-fvisibility-inlines-hidden", "-ffunction-sections", "-fdata-sections"],
  ...["-DNAPI_VERSION=8", "-DNAPI_CPP_EXCEPTIONS", "-DNODE_ADDON_API_DISABLE_DEPRECATED"],
  ...["-Isrc", "-isystem", join(HEADERS, "include"), "-isystem", join(HEADERS, "..", "node-addon-api")],
];

/** The list that binding/windows_host.cpp includes. */
function nodeApiImports(): string {
  const names =
    readFileSync(join(HEADERS, "def", "node_api.def"), "utf8").match(/^(napi|node_api)_\w+/gm) ?? [];
  return names.map((name) => `AXLE_IMPORT(${name})\n`).join("");
}

/** Builds a target's addon with zig, from any machine, and resolves with its path in `cache`. */
export function buildReleaseAddon(target: Target, cache: string): Promise<string> {
  const folder = join(cache, "addons", target.name);
  return freshAddon(folder, RECIPES, target.name, async () => {
    const zig = await installZig(cache);
    console.error(`Compiling the addon for ${target.name}. The first time, this can take a few minutes.`);
    const scratch = join(folder, "build");
    mkdirSync(scratch, { recursive: true });
    writeFileSync(join(scratch, "node_api_imports.inc"), nodeApiImports());

    const { triple, library, flags } = SYSTEMS[target.platform];
    const { name, cpu } = PROCESSORS[target.arch];
    const options = ["-target", `${name}-${triple}`, `-mcpu=${cpu}`, ...FLAGS, ...flags, `-I${scratch}`];
    const sources = addonSources().filter((file) => file.endsWith(".cpp"));
    const path = join(scratch, library);
    const zigCache = join(cache, "zig-cache");
    const env = { ...process.env, ZIG_GLOBAL_CACHE_DIR: zigCache, ZIG_LOCAL_CACHE_DIR: zigCache };
    const { ok, output } = await capture([zig, "c++", ...options, ...sources, "-o", path], {
      cwd: nativeFolder,
      env,
    });
    if (!ok) throw new Error(`native/ did not compile for ${target.name}:\n${output}`);
    return path;
  });
}
