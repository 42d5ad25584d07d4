import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../scripts/testing/temp-folder.ts";
import { spawnableAxle } from "./npm-shim.ts";

const WRAPPER = "node_modules/axle-agent";
const PACKAGED = `node_modules/axle-agent-win32-${process.arch}/bin/axle.exe`;

test.each([
  ["the registry", "axle.cmd", `${WRAPPER}/${PACKAGED}`],
  ["tarballs", "axle.cmd", PACKAGED],
  ["git", "axle.cmd", `${WRAPPER}/dist/axle.exe`],
  ["a project's dependencies", "node_modules/.bin/axle.cmd", PACKAGED],
])("on Windows, the executable is found behind npm's shim from %s", (_, shim, executable) => {
  const prefix = tempFolder({ [shim]: "", [executable]: "", [`${WRAPPER}/package.json`]: "{}" });
  const PATH = [tempFolder(), join(prefix, shim, "..")].join(delimiter);

  expect(spawnableAxle("axle", "win32", { PATH })).toBe(join(prefix, executable));
  expect(spawnableAxle(join(prefix, shim), "win32", {})).toBe(join(prefix, executable));
  expect(spawnableAxle("axle", "win32", { PATH, AXLE_BIN_PATH: "mine.exe" })).toBe("mine.exe");
  expect(spawnableAxle("axle", "linux", { PATH })).toBe("axle");
});

test("an executable that comes before the shim on the PATH is taken, and an unknown command stays", () => {
  const [first, second] = [tempFolder({ "axle.exe": "" }), tempFolder({ "axle.cmd": "" })];
  const env = { PATH: [first, second].join(delimiter) };
  expect(spawnableAxle("axle", "win32", env)).toBe(join(first, "axle.exe"));
  expect(spawnableAxle("other", "win32", env)).toBe("other");
});
