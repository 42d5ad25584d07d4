import { spawnSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { projectRoot } from "./paths.ts";
import { tempFolder } from "./testing/temp-folder.ts";

/** Runs a script in a checkout that has built nothing, on a machine that has only these programs. */
function runWithOnly(programs: string[], script: string, ...args: string[]) {
  const root = tempFolder();
  for (const name of ["scripts", "native", "package.json", "package-lock.json"]) {
    const isSource = (path: string) => !/native[\\/]build|scripts[\\/](bench|testing)/.test(path);
    cpSync(join(projectRoot, name), join(root, name), { recursive: true, filter: isSource });
  }
  symlinkSync(join(projectRoot, "node_modules"), join(root, "node_modules"));

  const PATH = tempFolder();
  for (const name of programs) symlinkSync(Bun.which(name) as string, join(PATH, name));
  const { status, stderr } = spawnSync(process.execPath, [join(root, "scripts", script), ...args], {
    cwd: root,
    env: { PATH },
    encoding: "utf8",
  });
  return { status, lines: stderr.split("\n").filter((line) => line && !line.endsWith("…")) };
}

// Elsewhere CMake finds the compiler without PATH.
describe.runIf(process.platform === "linux")("one message says what to install", () => {
  test.each([
    { missing: "CMake", programs: [] },
    { missing: "make", programs: ["cmake"] },
    { missing: "a C++20 compiler", programs: ["cmake", "make"] },
  ])("when npm start lacks $missing", ({ missing, programs }) => {
    expect(runWithOnly(programs, "start.ts")).toEqual({
      status: 1,
      lines: [
        expect.stringContaining(`needs ${missing}, which was not found. Install it: sudo apt-get install`),
      ],
    });
  });

  test("when a release build cannot fetch its compiler", () => {
    expect(runWithOnly([], "build.ts", "--target", "win32-arm64")).toEqual({
      status: 1,
      lines: [expect.stringMatching(/zig compiler.*Install it: sudo apt-get install python3-pip/)],
    });
  });
});
