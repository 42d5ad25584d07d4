import { join } from "node:path";
import { list, type ReadEntry } from "tar";
import { VERSION } from "../../core/version.ts";
import { TARGETS } from "../targets.ts";
import { runProgram, shellEnvironment } from "./npm.ts";
import { digestOf, platformPackage, SDK, tarballName, verifyRelease, WRAPPER } from "./release-files.ts";

export interface PublishOptions {
  folder: string;
  dryRun: boolean;
  env?: NodeJS.ProcessEnv;
  /** Gets a line for each package. */
  report(line: string): void;
}

/** The wrapper is last: whoever installs it must find its platform's package. */
const PACKAGES = [...TARGETS.map(platformPackage), SDK, WRAPPER];

/** Publishes what the registry lacks. Nothing is sent until the whole set has been checked. */
export async function publishToNpm({
  folder,
  dryRun,
  env = shellEnvironment(),
  report,
}: PublishOptions): Promise<void> {
  await verifyRelease(folder, TARGETS);
  const tarballOf = (name: string): string => join(folder, tarballName(name));
  for (const name of PACKAGES) await verifyManifest(tarballOf(name), name);

  // A dry run asks no registry anything, so it works without an account or a network.
  const published = dryRun ? [] : await Promise.all(PACKAGES.map((name) => isPublished(name, folder, env)));
  const flags = ["--access", "public", "--tag", VERSION.includes("-") ? "next" : "latest"];

  for (const [index, name] of PACKAGES.entries()) {
    if (published[index]) {
      report(`${name}@${VERSION} is already published.`);
      continue;
    }
    const command = [
      "npm",
      "publish",
      tarballOf(name),
      ...flags,
      ...(dryRun ? ["--dry-run", "--offline"] : []),
    ];
    const { ok, stderr } = await runProgram([...command, "--loglevel", "error"], folder, env);
    if (!ok)
      throw new Error(
        `npm did not publish ${name}. Mend the cause and run this again: it goes on from here.\n${stderr}`,
      );
    report(`${dryRun ? "Would publish" : "Published"} ${name}@${VERSION}`);
  }
}

async function verifyManifest(tarball: string, name: string): Promise<void> {
  let manifest: { name?: string; version?: string } = {};
  const onEntry = async (entry: ReadEntry): Promise<void> => {
    manifest = JSON.parse(await entry.text());
  };
  await list({ file: tarball, onEntry }, ["package/package.json"]);
  if (manifest.name === name && manifest.version === VERSION) return;
  throw new Error(
    `${tarball} holds ${manifest.name}@${manifest.version}, not ${name}@${VERSION}. Run "npm run package".`,
  );
}

/** Throws if the registry has other contents under this version, as they can never be replaced. */
async function isPublished(name: string, folder: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const view = ["npm", "view", `${name}@${VERSION}`, "dist.integrity", "--prefer-online"];
  const { ok, stdout, stderr } = await runProgram(view, folder, env);
  if (!ok && !stderr.includes("E404")) throw new Error(`npm could not look up ${name}:\n${stderr}`);
  if (!ok || stdout.trim() === "") return false;

  const digest = await digestOf(join(folder, tarballName(name)), "sha512");
  if (stdout.trim() === `sha512-${digest.toString("base64")}`) return true;
  throw new Error(
    `${name}@${VERSION} is already published with other contents. Use the files of that run, or raise the version.`,
  );
}
