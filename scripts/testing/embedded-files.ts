import { dirname, join } from "node:path";
import type { Plugin } from "vitest/config";

const EMBEDDED = /^(@vscode\/ripgrep-.+\/bin\/rg(\.exe)?|.+\.wasm)$/;
const MODEL_PROCESSES = ["./model-process.ts", "./embedding-process.ts"];
const PREFIX = "\0embedded:";
/** Keeps Vite's own handling of `.wasm` away. */
const SUFFIX = ".js";

/** Vite drops import attributes, so this does what bun does for `with { type: "file" }`. */
export function embeddedFiles(): Plugin {
  return {
    name: "embedded-files",
    enforce: "pre",
    resolveId(id, importer = "") {
      if (MODEL_PROCESSES.includes(id)) return PREFIX + join(dirname(importer), id) + SUFFIX;
      return EMBEDDED.test(id) ? PREFIX + id + SUFFIX : undefined;
    },
    load(id) {
      if (!id.startsWith(PREFIX)) return undefined;
      const specifier = id.slice(PREFIX.length, -SUFFIX.length);
      return `export default ${JSON.stringify(Bun.resolveSync(specifier, process.cwd()))};`;
    },
  };
}
