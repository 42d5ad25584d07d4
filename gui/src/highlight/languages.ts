import type { LanguageRegistration } from "shiki/core";

interface Language {
  /** Other names of a code fence, and endings of files. */
  aliases: string;
  load(): Promise<{ default: LanguageRegistration[] }>;
}

/** Each grammar adds to the executable, so this is a choice, not all that shiki has. */
export const languages: Record<string, Language> = {
  c: { aliases: "h", load: () => import("shiki/langs/c.mjs") },
  cmake: { aliases: "", load: () => import("shiki/langs/cmake.mjs") },
  cpp: { aliases: "c++ cc cxx hpp hh", load: () => import("shiki/langs/cpp.mjs") },
  csharp: { aliases: "cs c#", load: () => import("shiki/langs/csharp.mjs") },
  css: { aliases: "", load: () => import("shiki/langs/css.mjs") },
  dart: { aliases: "", load: () => import("shiki/langs/dart.mjs") },
  diff: { aliases: "patch", load: () => import("shiki/langs/diff.mjs") },
  docker: { aliases: "dockerfile", load: () => import("shiki/langs/docker.mjs") },
  elixir: { aliases: "ex exs", load: () => import("shiki/langs/elixir.mjs") },
  go: { aliases: "golang", load: () => import("shiki/langs/go.mjs") },
  graphql: { aliases: "gql", load: () => import("shiki/langs/graphql.mjs") },
  haskell: { aliases: "hs", load: () => import("shiki/langs/haskell.mjs") },
  hcl: { aliases: "tf terraform", load: () => import("shiki/langs/hcl.mjs") },
  html: { aliases: "htm vue svelte", load: () => import("shiki/langs/html.mjs") },
  ini: { aliases: "cfg properties", load: () => import("shiki/langs/ini.mjs") },
  java: { aliases: "", load: () => import("shiki/langs/java.mjs") },
  javascript: { aliases: "js mjs cjs jsx", load: () => import("shiki/langs/javascript.mjs") },
  jsonc: { aliases: "json json5 jsonl", load: () => import("shiki/langs/jsonc.mjs") },
  kotlin: { aliases: "kt kts", load: () => import("shiki/langs/kotlin.mjs") },
  lua: { aliases: "", load: () => import("shiki/langs/lua.mjs") },
  make: { aliases: "makefile mk", load: () => import("shiki/langs/make.mjs") },
  markdown: { aliases: "md mdx", load: () => import("shiki/langs/markdown.mjs") },
  php: { aliases: "", load: () => import("shiki/langs/php.mjs") },
  powershell: { aliases: "ps1 pwsh", load: () => import("shiki/langs/powershell.mjs") },
  proto: { aliases: "protobuf", load: () => import("shiki/langs/proto.mjs") },
  python: { aliases: "py pyi", load: () => import("shiki/langs/python.mjs") },
  r: { aliases: "", load: () => import("shiki/langs/r.mjs") },
  ruby: { aliases: "rb", load: () => import("shiki/langs/ruby.mjs") },
  rust: { aliases: "rs", load: () => import("shiki/langs/rust.mjs") },
  scala: { aliases: "", load: () => import("shiki/langs/scala.mjs") },
  scss: { aliases: "sass less", load: () => import("shiki/langs/scss.mjs") },
  shellscript: { aliases: "sh bash zsh shell console", load: () => import("shiki/langs/shellscript.mjs") },
  sql: { aliases: "", load: () => import("shiki/langs/sql.mjs") },
  swift: { aliases: "", load: () => import("shiki/langs/swift.mjs") },
  toml: { aliases: "", load: () => import("shiki/langs/toml.mjs") },
  tsx: { aliases: "", load: () => import("shiki/langs/tsx.mjs") },
  typescript: { aliases: "ts mts cts", load: () => import("shiki/langs/typescript.mjs") },
  xml: { aliases: "svg", load: () => import("shiki/langs/xml.mjs") },
  yaml: { aliases: "yml", load: () => import("shiki/langs/yaml.mjs") },
  zig: { aliases: "", load: () => import("shiki/langs/zig.mjs") },
};

export function languageNamed(name: string): string | undefined {
  const wanted = name.toLowerCase();
  if (wanted === "") return undefined;
  return Object.keys(languages).find(
    (id) => id === wanted || languages[id]?.aliases.split(" ").includes(wanted),
  );
}

export function languageOfPath(path: string): string | undefined {
  return languageNamed(path.split(/[./\\]/).at(-1) ?? "");
}
