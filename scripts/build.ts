import { renameSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { buildGui } from "./build-gui.ts";
import { buildNative } from "./build-native.ts";
import { executablePath, projectRoot } from "./paths.ts";
import { runScript } from "./run-tool.ts";
import { hostTarget, type Target } from "./targets.ts";

export interface Built {
  target: Target;
  path: string;
  /** The absolute path of each file that the bundler read. A package's file is below `node_modules/NAME/`. */
  inputs: string[];
}

/** Builds dist/axle with this machine's own compiler, for this machine. */
export async function buildHost(): Promise<Built> {
  await Promise.all([buildNative(), buildGui()]);

  // Built aside and moved, so that a core that is running from the old file is not disturbed.
  const outfile = join(dirname(executablePath), `new-${basename(executablePath)}`);
  const { metafile } = await Bun.build({
    entrypoints: [join(projectRoot, "binary", "main.ts")],
    // Bytecode with split, lazily imported chunks starts three times faster than a plain bundle.
    format: "esm",
    splitting: true,
    bytecode: true,
    minify: true,
    metafile: true,
    // Without a fixed libc, the bundler wants the terminal UI's library for musl too.
    define: { "process.env.OPENTUI_LIBC": '"glibc"', "process.env.NODE_ENV": '"production"' },
    compile: {
      outfile,
      // By default bun runs the preload scripts of the current folder: any cloned repository could run code.
      autoloadBunfig: false,
      autoloadDotenv: false,
      // The core mostly waits, and compiling code that is merely warm costs a step more than it saves. Hot loops still are.
      jitPolicy: 40,
    },
  });
  renameSync(outfile, executablePath);
  const inputs = Object.keys(metafile?.inputs ?? {}).map((path) => resolve(path));
  return { target: hostTarget(), path: executablePath, inputs };
}

/** Builds dist/axle, and resolves with its path. */
export async function build(): Promise<string> {
  return (await buildHost()).path;
}

/** Builds a target's executable for release. */
export async function buildTarget(target: Target): Promise<Built> {
  if (target !== hostTarget()) throw new Error(`${target.name} must be built on ${target.name}.`);
  return buildHost();
}

if (import.meta.main) await runScript(async () => console.error(`Built ${await build()}`));
