import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { projectRoot } from "../paths.ts";
import { hostTarget } from "../targets.ts";
import { tempFolder, writeFiles } from "../testing/temp-folder.ts";
import { installedCommand, mustRun, runProgram } from "./npm.ts";
import { tryAxle } from "./try-axle.ts";

/** A new repository with one commit, of these files as they are in the working tree. */
async function repositoryOf(paths: string[], more: Record<string, string> = {}): Promise<string> {
  const folder = tempFolder();
  for (const path of paths) {
    if (existsSync(join(projectRoot, path))) cpSync(join(projectRoot, path), join(folder, path));
  }
  writeFiles(folder, more);
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false"];
  for (const words of [["init"], ["add", "--all"], ["commit", "--no-verify", "--message", "All"]]) {
    await mustRun(["git", ...settings.flatMap((setting) => ["-c", setting]), ...words], folder);
  }
  return folder;
}

function installCommand(repository: string, prefix: string, flags: string[]): string[] {
  return ["npm", "install", "-g", "--prefix", prefix, ...flags, `git+${pathToFileURL(repository)}`];
}

test("an install from git completes a task, and keeps only the executable and its launcher", async () => {
  // Through an empty repository, since a copy of the source may have none of its own.
  const empty = tempFolder();
  await mustRun(["git", "init", "--bare"], empty);
  const listed = await mustRun(
    ["git", "--git-dir", empty, "--work-tree", ".", "ls-files", "-z", "--others", "--exclude-standard"],
    projectRoot,
  );
  const repository = await repositoryOf(listed.split("\0").filter(Boolean));
  const prefix = join(tempFolder(), "my prefix");

  // All that it downloads is named, with its hash, in package-lock.json.
  await mustRun(installCommand(repository, prefix, ["--prefer-offline"]), tempFolder());
  await tryAxle(installedCommand(prefix));

  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "axle-agent");
  const files = [...new Bun.Glob("**").scanSync({ cwd: installed, dot: true })].map((path) =>
    path.replaceAll("\\", "/"),
  );
  expect(files.sort()).toEqual([
    "LICENSE",
    "README.md",
    "binary/npm/axle.cjs",
    `dist/${hostTarget().executable}`,
    "package.json",
  ]);
}, 900_000);

describe.skipIf(process.platform === "win32")("npm's side of it, with a one-line program to build", () => {
  const FLAGS = [[[]], [["--install-links"]]];

  async function setUpSmall(build = "") {
    const log = join(tempFolder({ builds: "" }), "builds");
    const { devDependencies: _, ...manifest } = JSON.parse(
      readFileSync(join(projectRoot, "package.json"), "utf8"),
    );
    const repository = await repositoryOf([".gitignore", "scripts/prepare.mjs", "binary/npm/axle.cjs"], {
      "package.json": JSON.stringify(manifest),
      "scripts/run.mjs": `import fs from "node:fs";
        fs.appendFileSync(${JSON.stringify(log)}, "x");
        ${build}
        fs.mkdirSync("dist");
        fs.writeFileSync("dist/axle", "#!/bin/sh\\necho works\\n", { mode: 0o755 });`,
    });
    const prefix = tempFolder();
    return {
      repository,
      prefix,
      builds: () => readFileSync(log, "utf8").length,
      install: (...flags: string[]) =>
        runProgram(installCommand(repository, prefix, ["--offline", ...flags]), tempFolder()),
      axle: () => runProgram([installedCommand(prefix)], prefix),
    };
  }

  test.each(FLAGS)("with the flags %j it builds once", async (flags) => {
    const { install, axle, builds } = await setUpSmall();
    expect(await install(...flags)).toMatchObject({ ok: true });
    expect([(await axle()).stdout, builds()]).toEqual(["works\n", 1]);
  });

  test.each(FLAGS)(
    "with the flags %j, a build that fails shows its message and leaves no command",
    async (flags) => {
      const { install, prefix } = await setUpSmall('console.error("Install a compiler."); process.exit(1);');
      expect(await install(...flags)).toMatchObject({
        ok: false,
        stderr: expect.stringContaining("Install a compiler."),
      });
      expect(readdirSync(prefix, { recursive: true }).filter((path) => path.includes("axle"))).toEqual([]);
    },
  );

  test("with scripts off, the command says so", async () => {
    const { install, axle, builds } = await setUpSmall();
    await install("--install-links", "--ignore-scripts");
    const { stdout, stderr } = await axle();
    // npm 10 builds all the same.
    if (builds() > 0) expect(stdout).toBe("works\n");
    else expect(stderr).toContain("install scripts were off");
  });

  test("an install in a checkout builds nothing", async () => {
    const { repository, builds } = await setUpSmall();
    for (const command of ["install", "ci"]) await mustRun(["npm", command, "--offline"], repository);
    expect(builds()).toBe(0);
  });
});
