import { createHash } from "node:crypto";
import { createReadStream, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { VERSION } from "../../core/version.ts";
import { projectRoot } from "../paths.ts";
import type { Target } from "../targets.ts";

export const packagesFolder = join(projectRoot, "dist", "packages");
/** Where `npm test` packages this machine's build, apart from a release. */
export const testPackagesFolder = join(projectRoot, "dist", "test-packages");

export const WRAPPER = "axle-agent";
export const SDK = "@axle/sdk";
export const LICENSES = "THIRD-PARTY-LICENSES.txt";
export const CHECKSUMS = "SHA256SUMS";

export const platformPackage = (target: Target): string => `${WRAPPER}-${target.name}`;
/** The name that `npm pack` would give it. */
export const tarballName = (name: string): string =>
  `${name.replace("@", "").replace("/", "-")}-${VERSION}.tgz`;
export const vsixName = (target: Target): string => `axle-${VERSION}-${target.name}.vsix`;
/** The one folder in an archive. */
export const archiveRoot = (target: Target): string => `axle-${VERSION}-${target.name}`;
export const archiveName = (target: Target): string =>
  `${archiveRoot(target)}.${target.platform === "win32" ? "zip" : "tar.gz"}`;

/** Every file that packaging these targets leaves, but the checksums. */
export function releaseFiles(targets: Target[]): string[] {
  return [
    LICENSES,
    tarballName(WRAPPER),
    tarballName(SDK),
    ...targets.flatMap((target) => [
      tarballName(platformPackage(target)),
      vsixName(target),
      archiveName(target),
    ]),
  ];
}

export async function digestOf(path: string, algorithm: "sha256" | "sha512"): Promise<Buffer> {
  const hash = createHash(algorithm);
  await pipeline(createReadStream(path), hash);
  return hash.digest();
}

/** In the form that `sha256sum --check` reads. */
export async function writeChecksums(folder: string): Promise<void> {
  let text = "";
  for (const name of readdirSync(folder).sort()) {
    if (name !== CHECKSUMS)
      text += `${(await digestOf(join(folder, name), "sha256")).toString("hex")}  ${name}\n`;
  }
  writeFileSync(join(folder, CHECKSUMS), text);
}

/** Throws unless the folder holds all the files of these targets, as one run of `npm run package` left them. */
export async function verifyRelease(folder: string, targets: Target[]): Promise<void> {
  const list = join(folder, CHECKSUMS);
  const lines = existsSync(list) ? readFileSync(list, "utf8").split(/\r?\n/) : [];
  const faults = lines.length === 0 ? [`${CHECKSUMS} is missing`] : [];

  for (const name of releaseFiles(targets)) {
    const path = join(folder, name);
    if (!existsSync(path)) faults.push(`${name} is missing`);
    else if (
      lines.length > 0 &&
      !lines.includes(`${(await digestOf(path, "sha256")).toString("hex")}  ${name}`)
    )
      faults.push(`${name} does not match ${CHECKSUMS}`);
  }
  if (faults.length === 0) return;
  throw new Error(
    `${folder} is not a whole set of version ${VERSION}. Run "npm run package".\n  ${faults.join("\n  ")}`,
  );
}
