import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { capture } from "./executable/capture.ts";
import { freshAddon, nativeFolder } from "./executable/fresh-addon.ts";
import { runScript } from "./run-tool.ts";

const BUILD = join(nativeFolder, "build");

const INSTALL_TOOLS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "xcode-select --install && brew install cmake",
  win32: "winget install Kitware.CMake Microsoft.VisualStudio.2022.BuildTools (with the C++ workload)",
};
const INSTALL_GTEST: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "brew install googletest",
  win32: "vcpkg install gtest:x64-windows-static",
};

function missingTool(name: string): Error {
  const install = INSTALL_TOOLS[process.platform] ?? "sudo apt-get install cmake g++ make";
  return new Error(`The native addon needs ${name}, which was not found. Install it: ${install}`);
}

async function configure(folder: string, options: string[]): Promise<void> {
  if (!Bun.which("cmake")) throw missingTool("CMake");
  const { ok, output } = await capture(["cmake", "-S", nativeFolder, "-B", folder, ...options]);
  if (ok) return;

  // CMake would remember what it failed to find, even after it is installed.
  rmSync(folder, { recursive: true, force: true });
  if (output.includes("CMAKE_MAKE_PROGRAM")) throw missingTool("make");
  if (output.includes("CMAKE_CXX_COMPILER")) throw missingTool("a C++20 compiler");
  if (output.includes("Could NOT find GTest")) {
    const install = INSTALL_GTEST[process.platform] ?? "sudo apt-get install libgtest-dev";
    throw new Error(`The native tests need GoogleTest, which was not found. Install it: ${install}`);
  }
  throw new Error(`CMake could not configure native/:\n${output}`);
}

async function compile(folder: string): Promise<void> {
  const jobs = String(availableParallelism());
  const { ok, output } = await capture([
    "cmake",
    "--build",
    folder,
    "--config",
    "Release",
    "--parallel",
    jobs,
  ]);
  if (!ok) throw new Error(`native/ did not compile:\n${output}`);
}

/** Builds the addon with this machine's compiler if its sources changed, and returns its path. */
export function buildNative(): Promise<string> {
  return freshAddon(BUILD, ["CMakeLists.txt"], `${process.platform} ${process.arch}`, async () => {
    const folder = join(BUILD, "release");
    await configure(folder, ["-DCMAKE_BUILD_TYPE=Release"]);
    console.error("Compiling the native addon. The first time, this can take a few minutes.");
    await compile(folder);
    return join(folder, "axle.node");
  });
}

/** Runs the C++ tests once under each set of sanitizers, and prints the output of a run that fails. */
export async function testNative(): Promise<{ passed: number; failed: number }> {
  const total = { passed: 0, failed: 0 };
  // MSVC builds these without sanitizers, so a second run would repeat the first.
  const sets = process.platform === "win32" ? ["none"] : ["address,undefined", "thread"];

  for (const sanitizers of sets) {
    const folder = join(BUILD, `test-${sanitizers.replace(",", "-")}`);
    await configure(folder, [`-DAXLE_SANITIZE=${sanitizers}`]);
    await compile(folder);
    const { ok, output } = await capture([join(folder, "axle_tests"), "--gtest_color=no"]);

    const started = output.match(/^\[ RUN +\]/gm)?.length ?? 0;
    const passed = output.match(/^\[ +OK \]/gm)?.length ?? 0;
    total.passed += passed;
    // A sanitizer can fail the run outside any test, as when it finds a leak at exit.
    total.failed += Math.max(started - passed, ok ? 0 : 1);
    if (!ok) console.error(output);
  }
  return total;
}

if (import.meta.main) {
  await runScript(async () => {
    if (!process.argv.includes("--test")) return console.log(await buildNative());
    const { passed, failed } = await testNative();
    console.log(`native: ${passed} passed, ${failed} failed`);
    if (failed > 0) process.exitCode = 1;
  });
}
