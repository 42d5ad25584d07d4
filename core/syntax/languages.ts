import { readFile } from "node:fs/promises";
import { basename, extname } from "node:path";

/** Each import is written out, because bun embeds only the files that it can see named. */
const GRAMMARS = {
  bash: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-bash.wasm", { with: { type: "file" } }),
  csharp: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-c-sharp.wasm", { with: { type: "file" } }),
  cpp: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-cpp.wasm", { with: { type: "file" } }),
  css: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-css.wasm", { with: { type: "file" } }),
  go: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-go.wasm", { with: { type: "file" } }),
  java: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-java.wasm", { with: { type: "file" } }),
  javascript: () =>
    import("@vscode/tree-sitter-wasm/wasm/tree-sitter-javascript.wasm", { with: { type: "file" } }),
  php: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm", { with: { type: "file" } }),
  powershell: () =>
    import("@vscode/tree-sitter-wasm/wasm/tree-sitter-powershell.wasm", { with: { type: "file" } }),
  python: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-python.wasm", { with: { type: "file" } }),
  ruby: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-ruby.wasm", { with: { type: "file" } }),
  rust: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-rust.wasm", { with: { type: "file" } }),
  tsx: () => import("@vscode/tree-sitter-wasm/wasm/tree-sitter-tsx.wasm", { with: { type: "file" } }),
  typescript: () =>
    import("@vscode/tree-sitter-wasm/wasm/tree-sitter-typescript.wasm", { with: { type: "file" } }),
};

export type LanguageName = keyof typeof GRAMMARS;

/** Extensions, or whole names, in lower case. The C++ grammar reads C too. */
const FILES: Record<LanguageName, string> = {
  bash: ".sh .bash .zsh .bashrc .zshrc",
  csharp: ".cs",
  cpp: ".c .h .cc .cpp .cxx .hh .hpp .hxx .cu .ino",
  css: ".css",
  go: ".go",
  java: ".java",
  javascript: ".js .jsx .mjs .cjs",
  php: ".php",
  powershell: ".ps1 .psm1",
  python: ".py .pyi .pyw",
  ruby: ".rb .rake gemfile rakefile",
  rust: ".rs",
  tsx: ".tsx",
  typescript: ".ts .mts .cts",
};

export function languageForPath(path: string): LanguageName | undefined {
  const key = (extname(path) || basename(path)).toLowerCase();
  return (Object.keys(FILES) as LanguageName[]).find((language) => FILES[language].split(" ").includes(key));
}

const ZSTD_MAGIC = 0xfd2fb528;

/** The build compresses each grammar. From source, it is the package's own file. */
export async function readGrammar(language: LanguageName): Promise<Uint8Array> {
  const bytes = await readFile((await GRAMMARS[language]()).default);
  return bytes.readUInt32LE(0) === ZSTD_MAGIC ? Bun.zstdDecompress(bytes) : bytes;
}
