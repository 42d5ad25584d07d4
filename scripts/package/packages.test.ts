import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { list } from "tar";
import { beforeAll, expect, test } from "vitest";
import { VERSION } from "../../core/version.ts";
import manifest from "../../package.json";
import { projectRoot } from "../paths.ts";
import { hostTarget, TARGETS } from "../targets.ts";
import { setUp } from "../testing/axle.ts";
import { tempFolder } from "../testing/temp-folder.ts";
import { writeArchive } from "./archives.ts";
import { installedCommand, installTarballs, mustRun, runProgram } from "./npm.ts";
import {
  archiveName,
  archiveRoot,
  CHECKSUMS,
  testPackagesFolder as folder,
  LICENSES,
  platformPackage,
  releaseFiles,
  SDK,
  tarballName,
  verifyRelease,
  vsixName,
  WRAPPER,
} from "./release-files.ts";
import { tryAxle } from "./try-axle.ts";

const target = hostTarget();
const SLOW = 240_000;

beforeAll(() => {
  if (!existsSync(join(folder, CHECKSUMS)))
    throw new Error('Run this with "npm test", which makes the packages.');
});

/** The mode of each file in a tar file, and the text of the small ones. */
async function entriesOf(name: string): Promise<Record<string, { mode?: number; text: string }>> {
  const entries = {};
  await list({
    file: join(folder, name),
    async onEntry(entry) {
      entries[entry.path] = { mode: entry.mode, text: entry.size < 5e6 ? await entry.text() : "" };
    },
  });
  return entries;
}

const unzipped = (path: string, name: string) => mustRun(["unzip", "-p", path, name], folder);

test("the folder holds this target's files and no others, and the checksums hold", async () => {
  expect(readdirSync(folder).sort()).toEqual([...releaseFiles([target]), CHECKSUMS].sort());
  await verifyRelease(folder, [target]);
  if (Bun.which("sha256sum")) await mustRun(["sha256sum", "--check", "--strict", CHECKSUMS], folder);
});

test(
  "one version serves all, and every package has its licences",
  async () => {
    for (const name of [WRAPPER, platformPackage(target), SDK]) {
      const entries = await entriesOf(tarballName(name));
      const packed = JSON.parse(entries["package/package.json"].text);
      expect(packed).toMatchObject({ name, version: VERSION });
      expect(packed.scripts).toBeUndefined();
      expect(Object.keys(entries)).toEqual(
        expect.arrayContaining(["package/LICENSE", `package/${LICENSES}`]),
      );
      if (name !== WRAPPER) continue;
      expect(Object.entries(packed.optionalDependencies)).toEqual(
        TARGETS.map((each) => [platformPackage(each), VERSION]),
      );
    }

    const vsix = join(folder, vsixName(target));
    expect(JSON.parse(await unzipped(vsix, "extension/package.json")).version).toBe(VERSION);
    expect(await unzipped(vsix, "extension.vsixmanifest")).toContain(`TargetPlatform="${target.name}"`);
    expect(await unzipped(vsix, `extension/${LICENSES}`)).toContain("JavaScriptCore");

    const source = (path: string) => readFileSync(join(projectRoot, path), "utf8");
    expect(JSON.parse(source("package-lock.json")).version).toBe(VERSION);
    expect(source("extensions/intellij/build.gradle.kts")).toMatch(/^version = .*package\.json/m);
  },
  SLOW,
);

test.skipIf(target.platform === "win32")(
  "the archive holds a program that can be run, and the licences of what is in it",
  async () => {
    const entries = await entriesOf(archiveName(target));
    const modes = Object.entries(entries).map(([path, { mode }]) => [
      path.replace(`${archiveRoot(target)}/`, ""),
      mode,
    ]);
    expect(Object.fromEntries(modes)).toEqual({ axle: 0o755, LICENSE: 0o644, [LICENSES]: 0o644 });

    const { text } = entries[`${archiveRoot(target)}/${LICENSES}`];
    const shipped = [
      "zod ",
      "react ",
      "katex ",
      "@shikijs/core ",
      "Highlighting grammar rust",
      "tree-sitter-python",
      "ripgrep ",
    ];
    for (const name of [...shipped, "Bun ", "FFmpeg ", "LLVM libc++", "The text of LGPL-2.1-or-later"]) {
      expect(text.includes(`\n${name}`), name).toBe(true);
    }
    for (const name of ["vitest ", "typescript ", "@biomejs/"])
      expect(text.includes(`\n${name}`), name).toBe(false);
  },
);

test("a zip file keeps contents and modes", async () => {
  const path = join(tempFolder(), "a.zip");
  await writeArchive(path, {
    root: "a",
    files: { "axle.exe": "program", LICENSE: "text" },
    program: "axle.exe",
  });
  expect(await unzipped(path, "a/axle.exe")).toBe("program");
  expect(await mustRun(["unzip", "-Z", path], folder)).toMatch(
    /-rwxr-xr-x .* a\/axle.exe\n-rw-r--r-- .* a\/LICENSE/,
  );
});

test.each([[[]], [["--ignore-scripts"]]])(
  "the tarballs, installed with the flags %j, complete a task",
  async (flags) => {
    await tryAxle(await installTarballs(folder, target, join(tempFolder(), "my prefix"), flags));
  },
  SLOW,
);

test("the wrapper alone names the package that it lacks", async () => {
  const prefix = tempFolder();
  const wrapper = join(folder, tarballName(WRAPPER));
  await mustRun(
    ["npm", "install", "-g", "--offline", "--prefix", prefix, "--cache", tempFolder(), wrapper],
    prefix,
  );
  const { ok, stderr } = await runProgram([installedCommand(prefix)], prefix);
  expect(ok).toBe(false);
  expect(stderr).toContain(tarballName(platformPackage(target)));
});

test(
  "a project that installs the tarballs runs the SDK on the axle that it finds",
  async () => {
    const { env, workspace } = await setUp({
      script: ["Hello."],
      files: {
        "package.json": JSON.stringify({ scripts: { start: "node main.mjs" } }),
        "main.mjs": `import { startAxle } from "@axle/sdk";
        const axle = await startAxle();
        console.log((await axle.run("Hi").result).text);
        await axle.close();`,
      },
    });
    const tarballs = [SDK, WRAPPER, platformPackage(target)].map((name) => join(folder, tarballName(name)));
    const zod = await mustRun(
      ["npm", "pack", "--silent", "--ignore-scripts", join(projectRoot, "node_modules", "zod")],
      workspace,
    );
    await mustRun(
      [
        "npm",
        "install",
        "--offline",
        "--ignore-scripts",
        "--cache",
        tempFolder(),
        `./${zod.trim()}`,
        ...tarballs,
      ],
      workspace,
    );
    expect(await mustRun(["npm", "start", "--silent"], workspace, env)).toBe("Hello.\n");
  },
  SLOW,
);

test("the source's package has no runtime dependencies, which an install from git would add to the executable", () => {
  expect(Object.keys(manifest).filter((key) => /dependencies$/i.test(key))).toEqual(["devDependencies"]);
});
