import { cpSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { VERSION } from "../core/version.ts";
import { executablePath, projectRoot } from "./paths.ts";

const source = join(projectRoot, "extensions", "vscode");
/** The extension as it is installed. The launch configuration runs it from here. */
const staged = join(projectRoot, "dist", "vscode");
const configSchema = join(projectRoot, "core", "config", "generated", "config.schema.json");
const target = `${process.platform}-${process.arch}`;

export const vsixPath = join(projectRoot, "dist", "packages", `axle-${VERSION}-${target}.vsix`);

/** Lays the extension out, with the executable and the GUI that are already built. */
export async function stageExtension(sourcemap: "linked" | "none"): Promise<void> {
  rmSync(staged, { recursive: true, force: true });
  await Bun.build({
    entrypoints: [join(source, "src", "extension.ts")],
    outdir: join(staged, "dist"),
    naming: "extension.cjs",
    target: "node",
    format: "cjs",
    external: ["vscode"],
    minify: sourcemap === "none",
    sourcemap,
  });

  const manifest = await Bun.file(join(source, "package.json")).json();
  const files = ["dist", "media", "LICENSE"];
  await Bun.write(join(staged, "package.json"), JSON.stringify({ ...manifest, version: VERSION, files }));
  cpSync(join(source, "README.md"), join(staged, "README.md"));
  cpSync(join(source, "media"), join(staged, "media"), { recursive: true });
  cpSync(join(projectRoot, "LICENSE"), join(staged, "LICENSE"));
  cpSync(join(projectRoot, "dist", "gui"), join(staged, "dist", "gui"), { recursive: true });
  cpSync(configSchema, join(staged, "dist", basename(configSchema)));
  cpSync(executablePath, join(staged, "dist", basename(executablePath)));
}

/** Makes the .vsix for this platform from what is already built, and resolves with its path. */
export async function packageExtension(): Promise<string> {
  await stageExtension("none");
  mkdirSync(dirname(vsixPath), { recursive: true });
  const { createVSIX } = await import("@vscode/vsce");
  await createVSIX({
    cwd: staged,
    packagePath: vsixPath,
    target,
    dependencies: false,
    allowMissingRepository: true,
  });
  return vsixPath;
}
