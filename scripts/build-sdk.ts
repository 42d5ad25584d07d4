import { cpSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import manifest from "../package.json";
import { projectRoot } from "./paths.ts";
import { runScript, runTool } from "./run-tool.ts";

const source = join(projectRoot, "protocol", "sdk");
export const sdkFolder = join(projectRoot, "dist", "sdk");

/** Node 20 has no `Promise.withResolvers`, and a library must not add to its user's globals. */
const WITH_RESOLVERS = `function withResolvers() {
  const made = {};
  made.promise = new Promise((resolve, reject) => Object.assign(made, { resolve, reject }));
  return made;
}`;

/** Makes a folder that `npm install` takes, and resolves with the paths of the files that it bundles. */
export async function buildSdk(): Promise<string[]> {
  rmSync(sdkFolder, { recursive: true, force: true });
  const { metafile } = await Bun.build({
    entrypoints: [join(source, "index.ts")],
    outdir: sdkFolder,
    target: "node",
    define: { "Promise.withResolvers": "withResolvers" },
    banner: WITH_RESOLVERS,
    metafile: true,
  });
  if (!(await runTool("tsc", "--project", source))) throw new Error("The SDK's types did not build.");

  const { version, license, engines, devDependencies } = manifest;
  const own = {
    name: "@axle/sdk",
    version,
    description: "Run Axle's coding agent from Node or bun, and write plugins for it.",
    license,
    engines,
    type: "module",
    exports: { types: "./types/sdk/index.d.ts", default: "./index.js" },
    // Only the types need it.
    dependencies: { zod: devDependencies.zod },
  };
  await Bun.write(join(sdkFolder, "package.json"), `${JSON.stringify(own, null, 2)}\n`);
  cpSync(join(source, "examples"), join(sdkFolder, "examples"), { recursive: true });
  cpSync(join(projectRoot, "LICENSE"), join(sdkFolder, "LICENSE"));
  return Object.keys(metafile?.inputs ?? {}).map((path) => resolve(path));
}

if (import.meta.main) await runScript(buildSdk);
