import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { bin, name } from "../../package.json";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { commandOnPath } from "./command.ts";

test("on Windows npm's launcher is run with Node, unless an axle.exe comes first", () => {
  const launcher = join("node_modules", name, bin.axle);
  const npm = tempFolder({ "axle.cmd": "", [launcher]: "" });
  const own = tempFolder({ "axle.exe": "" });

  expect(commandOnPath([npm, own].join(delimiter), "win32")).toEqual(["node", join(npm, launcher)]);
  expect(commandOnPath([own, npm].join(delimiter), "win32")).toEqual(["axle"]);
  expect(commandOnPath(npm, "linux")).toEqual(["axle"]);
});
