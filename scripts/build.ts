import { renameSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { buildGui } from "./build-gui.ts";
import { buildNative } from "./build-native.ts";
import { executablePath, projectRoot } from "./paths.ts";
import { runScript } from "./run-tool.ts";

/** Builds the executable, and resolves with its path. */
export async function build(): Promise<string> {
  await Promise.all([buildNative(), buildGui()]);

  // Built aside and moved, so that a core that is running from the old file is not disturbed.
  const outfile = join(dirname(executablePath), `new-${basename(executablePath)}`);
  await Bun.build({
    entrypoints: [join(projectRoot, "binary", "main.ts")],
    // Bytecode with split, lazily imported chunks starts three times faster than a plain bundle.
    format: "esm",
    splitting: true,
    bytecode: true,
    minify: true,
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
  return executablePath;
}

if (import.meta.main) await runScript(async () => console.error(`Built ${await build()}`));
