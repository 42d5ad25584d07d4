import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BunPlugin } from "bun";
import { projectRoot } from "../paths.ts";

interface Shrunk {
  plugin: BunPlugin;
  /** For the bundler to read in place of what is on the disk. */
  files: Record<string, string | Uint8Array>;
  /** What went into those files, which the bundler will therefore not see. */
  inputs: string[];
}

/** Large, seldom used, and loaded only in the converter's own process, so they share no state with the rest. */
const PACKED_MODULES = ["pdf.ts", "docx.ts", "html.ts"].map((name) =>
  join(projectRoot, "core", "workspace", "documents", name),
);

function compress(bytes: Uint8Array): Promise<Buffer> {
  return Bun.zstdCompress(bytes, { level: 9 });
}

/** Files that stand in for a module: it and all it imports as compressed source, a tenth the size of bytecode. */
async function pack(path: string): Promise<Omit<Shrunk, "plugin">> {
  const { outputs, metafile } = await Bun.build({
    entrypoints: [path],
    target: "bun",
    minify: true,
    metafile: true,
    define: { "process.env.NODE_ENV": '"production"' },
  });
  const [bundle, ...assets] = outputs;
  if (!bundle || assets.length > 0) throw new Error(`${path} cannot be packed, because it embeds a file.`);

  const packed = await compress(new Uint8Array(await bundle.arrayBuffer()));
  const { exports } = new Bun.Transpiler({ loader: "ts" }).scan(readFileSync(path));
  const source = `
    import packed from ${JSON.stringify(`${path}.zst`)} with { type: "file" };
    const code = Bun.zstdDecompressSync(await Bun.file(packed).bytes());
    const url = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    export const { ${exports.join(", ")} } = await import(url);`;
  return { files: { [path]: source, [`${path}.zst`]: packed }, inputs: Object.keys(metafile?.inputs ?? {}) };
}

const grammars: BunPlugin = {
  name: "shrink-grammars",
  setup(build) {
    // A grammar is mostly sparse tables. core/syntax/languages.ts unpacks it.
    build.onLoad({ filter: /tree-sitter-wasm[\\/]wasm[\\/].+\.wasm$/ }, async ({ path }) => ({
      contents: await compress(readFileSync(path)),
      loader: "file",
    }));

    // The terminal UI does its own highlighting.
    build.onLoad({ filter: /@opentui[\\/]core[\\/]assets[\\/]/ }, () => ({
      contents: `throw new Error("OpenTUI's grammars are left out. See scripts/executable/shrink.ts.");`,
      loader: "js",
    }));
  },
};

/** What keeps the executable small. None of it is on the way to the first request or the first frame. */
export async function shrink(): Promise<Shrunk> {
  const modules = await Promise.all(PACKED_MODULES.map(pack));
  return {
    plugin: grammars,
    files: Object.assign({}, ...modules.map(({ files }) => files)),
    inputs: modules.flatMap(({ inputs }) => inputs),
  };
}
