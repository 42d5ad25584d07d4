import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const NATIVE = fileURLToPath(new URL("../native", import.meta.url));
const BUILD = join(NATIVE, "build");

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

async function run(command: string[]): Promise<{ ok: boolean; output: string }> {
  const child = Bun.spawn(command, { stdin: "ignore", stdout: "pipe", stderr: "pipe" });
  const [out, err, status] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { ok: status === 0, output: out + err };
}

async function configure(folder: string, options: string[]): Promise<void> {
  if (!Bun.which("cmake")) throw missingTool("CMake");
  const { ok, output } = await run(["cmake", "-S", NATIVE, "-B", folder, ...options]);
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

async function compile(folder: string, options: string[]): Promise<void> {
  await configure(folder, options);
  const jobs = String(availableParallelism());
  const { ok, output } = await run(["cmake", "--build", folder, "--config", "Release", "--parallel", jobs]);
  if (!ok) throw new Error(`native/ did not compile:\n${output}`);
}

/** Changes whenever the addon would. Contents, not times, so that switching branches and back is free. */
function fingerprint(): string {
  const sources = ["src", "binding"].flatMap((folder) =>
    readdirSync(join(NATIVE, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(cpp|h)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const headers = ["node-addon-api", "node-api-headers"].map(
    (name) => `../node_modules/${name}/package.json`,
  );

  const hash = createHash("sha256").update(`${process.platform} ${process.arch}`);
  for (const name of ["CMakeLists.txt", ...headers, ...sources.sort()]) {
    hash.update(name).update(readFileSync(join(NATIVE, name)));
  }
  return hash.digest("hex");
}

/** Test workers may build at once. SQLite's lock is the portable one that dies with its process. */
async function exclusively(work: () => Promise<void>): Promise<void> {
  const { Database } = await import("bun:sqlite");
  mkdirSync(BUILD, { recursive: true });
  using lock = new Database(join(BUILD, "lock"));
  for (;;) {
    try {
      lock.run("BEGIN IMMEDIATE");
      break;
    } catch (error) {
      if ((error as { code?: string }).code !== "SQLITE_BUSY") throw error;
      await Bun.sleep(100);
    }
  }
  await work();
}

/** Builds the addon if its sources changed, and returns its path. */
export async function buildNative(): Promise<string> {
  const addon = join(BUILD, "axle.node");
  const stamp = join(BUILD, "fingerprint");
  const wanted = fingerprint();
  const isFresh = (): boolean =>
    existsSync(addon) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted;
  if (isFresh()) return addon;

  await exclusively(async () => {
    if (isFresh()) return;
    console.error("Compiling the native addon. The first time, this can take a few minutes.");
    const folder = join(BUILD, "release");
    await compile(folder, ["-DCMAKE_BUILD_TYPE=Release"]);
    // Writing over a library in place would crash a process that has it loaded.
    copyFileSync(join(folder, "axle.node"), `${addon}.new`);
    renameSync(`${addon}.new`, addon);
    writeFileSync(stamp, wanted);
  });
  return addon;
}

/** Runs the C++ tests once under each set of sanitizers, and prints the output of a run that fails. */
export async function testNative(): Promise<{ passed: number; failed: number }> {
  const total = { passed: 0, failed: 0 };
  // MSVC builds these without sanitizers, so a second run would repeat the first.
  const sets = process.platform === "win32" ? ["none"] : ["address,undefined", "thread"];

  for (const sanitizers of sets) {
    const folder = join(BUILD, `test-${sanitizers.replace(",", "-")}`);
    await compile(folder, [`-DAXLE_SANITIZE=${sanitizers}`]);
    const { ok, output } = await run([join(folder, "axle_tests"), "--gtest_color=no"]);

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
  try {
    if (process.argv.includes("--test")) {
      const { passed, failed } = await testNative();
      console.log(`native: ${passed} passed, ${failed} failed`);
      if (failed > 0) process.exitCode = 1;
    } else {
      console.log(await buildNative());
    }
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 1;
  }
}
