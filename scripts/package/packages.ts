import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json";
import type { Built } from "../build.ts";
import { buildSdk, sdkFolder } from "../build-sdk.ts";
import { packageExtension } from "../package-vscode.ts";
import { projectRoot } from "../paths.ts";
import { TARGETS } from "../targets.ts";
import { type Contents, writeArchive } from "./archives.ts";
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
    const licenses = thirdPartyLicenses(inputsOfExecutable(built), [built.target]);
    const [vsix] = await Promise.all([
      packageExtension(built, folder),
      packPlatform(built, licenses, folder),
      packArchive(built, licenses, folder),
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
  return writeTarball(folder, WRAPPER, bin.axle, {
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

export function packPlatform(built: Built, licenses: string, folder: string): Promise<void> {
  const { target } = built;
  const name = platformPackage(target);
  const program = `bin/${target.executable}`;
  return writeTarball(folder, name, program, {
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
    [LICENSES]: licenses,
  });
}

function packArchive(built: Built, licenses: string, folder: string): Promise<void> {
  const { target } = built;
  const files = {
    [target.executable]: { from: built.path },
    LICENSE,
    [LICENSES]: licenses,
  };
  return writeArchive(join(folder, archiveName(target)), {
    root: archiveRoot(target),
    files,
    program: target.executable,
  });
}

/** Resolves with the files that the SDK bundles. */
async function packSdk(folder: string): Promise<string[]> {
  const inputs = await buildSdk();
  const built = [...new Bun.Glob("**").scanSync(sdkFolder)].map((name) => name.replaceAll("\\", "/")).sort();
  await writeTarball(folder, SDK, undefined, {
    ...Object.fromEntries(built.map((name) => [name, { from: join(sdkFolder, name) }])),
    "README.md": { from: join(projectRoot, "docs", "sdk.md") },
    [LICENSES]: thirdPartyLicenses(inputs, []),
  });
  return inputs;
}

function writeTarball(
  folder: string,
  name: string,
  program: string | undefined,
  files: Contents["files"],
): Promise<void> {
  return writeArchive(join(folder, tarballName(name)), { root: "package", files, program });
}
