import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { buildGui } from "./build-gui.ts";
import { embedParts } from "./executable/embed-parts.ts";
import { withoutSignature } from "./executable/mac-signature.ts";
import { hostParts, type Parts, releaseParts } from "./executable/parts.ts";
import { shrink } from "./executable/shrink.ts";
import { verifyExecutable, verifyParts } from "./executable/verify.ts";
import { executablePath, projectRoot } from "./paths.ts";
import { runScript } from "./run-tool.ts";
import { chooseTargets, hostTarget, TARGET_OPTIONS, type Target } from "./targets.ts";

export interface Built {
  target: Target;
  path: string;
  /** The absolute path of each file that the bundler read. A package's file is below `node_modules/NAME/`. */
  inputs: string[];
}

async function bundle(target: Target, parts: Parts, outfile: string): Promise<string[]> {
  const shrunk = await shrink();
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
    plugins: [embedParts(target, parts), shrunk.plugin],
    files: shrunk.files,
    compile: {
      outfile,
      target: `bun-${target.platform === "win32" ? "windows" : target.platform}-${target.arch}`,
      executablePath: parts.runtime,
      // By default bun runs the preload scripts of the current folder: any cloned repository could run code.
      autoloadBunfig: false,
      autoloadDotenv: false,
      // The core mostly waits, and compiling code that is merely warm costs a step more than it saves. Hot loops still are.
      jitPolicy: 40,
    },
  });
  // A file that is imported in two ways is listed once more, with its attributes.
  const names = Object.keys(metafile?.inputs ?? {}).map((name) => name.replace(/ with \{.*\}$/, ""));
  return [...new Set([...names, ...shrunk.inputs].map((name) => resolve(name)))];
}

/** Leaves an executable at `path` only once it is verified. The GUI must be built. */
export async function assemble(target: Target, parts: Parts, path: string): Promise<Built> {
  verifyParts(target, parts);

  // Built aside and moved, so that a core that is running from the old file is not disturbed.
  const draft = join(dirname(path), `new-${basename(path)}`);
  mkdirSync(dirname(path), { recursive: true });
  try {
    const inputs = await bundle(target, parts, draft);
    // bun signs anew only for arm64. For x64 it leaves its own signature, now broken, and none is needed.
    if (target.name === "darwin-x64") writeFileSync(draft, withoutSignature(readFileSync(draft)));
    verifyExecutable(target, parts, draft);
    renameSync(draft, path);
    return { target, path, inputs };
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Builds dist/axle with this machine's own compiler, for this machine. */
export async function buildHost(): Promise<Built> {
  // In turn, so that a missing compiler is the last thing said, and leaves no GUI build running.
  const parts = await hostParts();
  await buildGui();
  return assemble(hostTarget(), parts, executablePath);
}

/** Builds dist/axle, and resolves with its path. */
export async function build(): Promise<string> {
  return (await buildHost()).path;
}

/** Builds a target's executable for release, on any machine, in dist/targets/NAME/. */
export async function buildTarget(target: Target): Promise<Built> {
  const parts = await releaseParts(target);
  await buildGui();
  return assemble(target, parts, join(projectRoot, "dist", "targets", target.name, target.executable));
}

function report({ path }: Built): void {
  console.error(`Built ${path} (${(statSync(path).size / 1e6).toFixed(1)} MB)`);
}

if (import.meta.main) {
  await runScript(async () => {
    const { values } = parseArgs({ options: TARGET_OPTIONS });
    const targets = chooseTargets(values);
    if (!values.all && !values.target) return report(await buildHost());
    for (const target of targets) report(await buildTarget(target));
  });
}
