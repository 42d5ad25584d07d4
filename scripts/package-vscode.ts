import { cpSync, mkdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { VERSION } from "../core/version.ts";
import type { Built } from "./build.ts";
import { inputsOfExecutable, thirdPartyLicenses } from "./package/licenses.ts";
import { LICENSES, testPackagesFolder, vsixName } from "./package/release-files.ts";
import { projectRoot } from "./paths.ts";
import { hostTarget } from "./targets.ts";

const source = join(projectRoot, "extensions", "vscode");
/** The extension as it is installed. The launch configuration runs it from here. */
const staged = join(projectRoot, "dist", "vscode");
const configSchema = join(projectRoot, "core", "config", "generated", "config.schema.json");

/** The .vsix that `npm test` makes. */
export const vsixPath = join(testPackagesFolder, vsixName(hostTarget()));

/** Lays the extension out around an executable, and resolves with the paths of all that it bundles. */
export async function stageExtension(built: Built, sourcemap: "linked" | "none"): Promise<string[]> {
  rmSync(staged, { recursive: true, force: true });
  const { metafile } = await Bun.build({
    entrypoints: [join(source, "src", "extension.ts")],
    outdir: join(staged, "dist"),
    naming: "extension.cjs",
    target: "node",
    format: "cjs",
    external: ["vscode"],
    minify: sourcemap === "none",
    sourcemap,
    metafile: true,
  });
  const inputs = [
    ...Object.keys(metafile?.inputs ?? {}).map((path) => resolve(path)),
    ...inputsOfExecutable(built),
  ];

  const manifest = await Bun.file(join(source, "package.json")).json();
  const files = ["dist", "media", "LICENSE", LICENSES];
  await Bun.write(join(staged, "package.json"), JSON.stringify({ ...manifest, version: VERSION, files }));
  cpSync(join(source, "README.md"), join(staged, "README.md"));
  cpSync(join(source, "media"), join(staged, "media"), { recursive: true });
  cpSync(join(projectRoot, "LICENSE"), join(staged, "LICENSE"));
  cpSync(join(projectRoot, "dist", "gui"), join(staged, "dist", "gui"), { recursive: true });
  cpSync(configSchema, join(staged, "dist", basename(configSchema)));
  cpSync(built.path, join(staged, "dist", built.target.executable));
  await Bun.write(join(staged, LICENSES), thirdPartyLicenses(inputs, [built.target]));
  return inputs;
}

/** Makes the .vsix of an executable in a folder. */
export async function packageExtension(built: Built, folder: string): Promise<{ inputs: string[] }> {
  const inputs = await stageExtension(built, "none");
  mkdirSync(folder, { recursive: true });
  const { createVSIX } = await import("@vscode/vsce");
  await createVSIX({
    cwd: staged,
    packagePath: join(folder, vsixName(built.target)),
    target: built.target.name,
    dependencies: false,
    allowMissingRepository: true,
  });
  return { inputs };
}
