import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { executablePath } from "../../scripts/paths.ts";
import { setUp } from "../../scripts/testing/axle.ts";

test("a slip in a command or an option is answered with the nearest one", async () => {
  const { run } = await setUp();
  const slips = {
    rnu: "run",
    "run --yse hi": "--yes",
    "run --perm auto hi": "--permissions",
    "mcp lsit": "list",
  };
  for (const [line, meant] of Object.entries(slips)) {
    const { code, stderr } = await run(line.split(" "));
    expect([code, stderr]).toEqual([2, expect.stringContaining(`Did you mean "${meant}"?`)]);
  }
});

test("options may come before their command", async () => {
  const { run } = await setUp({ script: ["Hello."] });
  expect(await run(["--model", "scripted", "--yes", "run", "hi"])).toMatchObject({
    code: 0,
    stdout: "Hello.\n",
  });
});

test("the help fits 80 columns", async () => {
  const { run } = await setUp();
  const pages = await Promise.all([[], ["run"], ["mcp"], ["undo"]].map((name) => run([...name, "--help"])));
  expect(pages[2].stdout).toMatch(/Actions:\n {2}list +Start each server/);
  expect(pages.flatMap(({ stdout }) => stdout.split("\n")).filter(({ length }) => length > 80)).toEqual([]);
});

test.skipIf(!existsSync("/dev/full"))("output that cannot be written is a failure", async () => {
  const { env } = await setUp();
  const full = openSync("/dev/full", "w");
  const { status, stderr } = spawnSync(executablePath, ["tasks", "--json"], {
    env,
    stdio: ["ignore", full, "pipe"],
  });
  closeSync(full);
  expect([status, `${stderr}`]).toEqual([1, expect.stringContaining("Cannot write to standard output")]);
});

test("axle undo in a subfolder finds the task above, but not from inside another repository", async () => {
  const { run, read, env, workspace } = await setUp({
    script: [
      {
        calls: [
          { name: "replace_in_file", args: { path: "a.txt", edits: [{ search: "old", replace: "new" }] } },
        ],
      },
      "Ok.",
    ],
    files: { "a.txt": "old", "src/deep/b.txt": "", "other/.git/HEAD": "" },
  });
  await run(["run", "--yes", "go"]);
  const undoIn = (folder) =>
    spawnSync(executablePath, ["undo"], { env, cwd: join(workspace, folder) }).status;

  expect([undoIn("other"), read("a.txt")]).toEqual([1, "new"]);
  expect([undoIn("src/deep"), read("a.txt")]).toEqual([0, "old"]);
});
