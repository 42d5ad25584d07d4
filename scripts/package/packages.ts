import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import manifest from "../../package.json";
import type { Built } from "../build.ts";
import { buildSdk, sdkFolder } from "../build-sdk.ts";
import { packageExtension } from "../package-vscode.ts";
import { projectRoot } from "../paths.ts";
import { TARGETS } from "../targets.ts";
import { type Contents, writeTarGz, writeZip } from "./archives.ts";
import { inputsOfExecutable, thirdPartyLicenses } from "./licenses.ts";
import {
  archiveName,
  archiveRoot,
  LICENSES,
  platformPackage,
  SDK,
  tarballName,
  WRAPPER,
  writeChecksums,
} from "./release-files.ts";

/** By its name in the package: a file's text, or where to copy it from. */
type Files = Record<string, string | { from: string }>;

const { version, description, license, engines, bin } = manifest;
const LICENSE = { from: join(projectRoot, "LICENSE") };

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

/** Empties the folder, and fills it with every package of these executables. The checksums come last. */
export async function writePackages(executables: Built[], folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });

  const inputs = await packSdk(folder);
  await packWrapper(folder);
  for (const built of executables) {
    console.error(`Packaging ${built.target.name}…`);
    const [, , vsix] = await Promise.all([
      packPlatform(built, folder),
      packArchive(built, folder),
      packageExtension(built, folder),
    ]);
    inputs.push(...vsix.inputs);
  }

  const targets = executables.map(({ target }) => target);
  writeFileSync(join(folder, LICENSES), thirdPartyLicenses(inputs, targets));
  await writeChecksums(folder);
}

export function packWrapper(folder: string): Promise<void> {
  const optionalDependencies = Object.fromEntries(
    TARGETS.map((target) => [platformPackage(target), version]),
  );
  return pack(join(folder, tarballName(WRAPPER)), "package", bin.axle, {
    "package.json": json({
      name: WRAPPER,
      version,
      description,
      license,
      engines,
      bin,
      optionalDependencies,
    }),
    [bin.axle]: { from: join(projectRoot, bin.axle) },
    "README.md": `# Axle\n\n${description}\n\nThis package is the command \`axle\`. Run it in your project, or see \`axle --help\`.\n`,
    LICENSE,
    [LICENSES]: `This package holds no code of others. The package of each platform has its own ${LICENSES}.\n`,
  });
}

export function packPlatform(built: Built, folder: string): Promise<void> {
  const { target } = built;
  const name = platformPackage(target);
  const program = `bin/${target.executable}`;
  return pack(join(folder, tarballName(name)), "package", program, {
    "package.json": json({
      name,
      version,
      description: `The executable of ${WRAPPER} for ${target.name}.`,
      license,
      os: [target.platform],
      cpu: [target.arch],
      libc: target.platform === "linux" ? ["glibc"] : undefined,
      // Yarn would keep the package zipped, and nothing can run from there.
      preferUnplugged: true,
    }),
    [program]: { from: built.path },
    "README.md": `The executable of Axle for ${target.name}. Install \`${WRAPPER}\`, which depends on it.\n`,
    LICENSE,
    [LICENSES]: thirdPartyLicenses(inputsOfExecutable(built), [target]),
  });
}

function packArchive(built: Built, folder: string): Promise<void> {
  const { target } = built;
  return pack(join(folder, archiveName(target)), archiveRoot(target), target.executable, {
    [target.executable]: { from: built.path },
    LICENSE,
    [LICENSES]: thirdPartyLicenses(inputsOfExecutable(built), [target]),
  });
}

/** Resolves with the files that the SDK bundles. */
async function packSdk(folder: string): Promise<string[]> {
  const inputs = await buildSdk();
  const built = [...new Bun.Glob("**").scanSync(sdkFolder)].map((name) => name.replaceAll("\\", "/"));
  await pack(join(folder, tarballName(SDK)), "package", undefined, {
    ...Object.fromEntries(built.map((name) => [name, { from: join(sdkFolder, name) }])),
    "README.md": { from: join(projectRoot, "docs", "sdk.md") },
    [LICENSES]: thirdPartyLicenses(inputs, []),
  });
  return inputs;
}

async function pack(path: string, root: string, program: string | undefined, files: Files): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "axle-package-"));
  try {
    for (const [name, source] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (typeof source === "string") writeFileSync(join(folder, name), source);
      else cpSync(source.from, join(folder, name));
    }
    const contents: Contents = { folder, files: Object.keys(files).sort(), root, program };
    await (path.endsWith(".zip") ? writeZip : writeTarGz)(path, contents);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
