import type { Target } from "../targets.ts";

/** Software that comes without a licence file, inside a package or a program of others. */
export interface Embedded {
  name: string;
  /** SPDX names. The standard text of each is added. */
  licenses: string[];
  note: string;
}

const mit = (name: string, holders: string): Embedded => ({
  name,
  licenses: ["MIT"],
  note: `Copyright (c) ${holders}`,
});

/** Libraries that a package's own bundler copied in, and that npm therefore does not install. */
export const PREBUNDLED: Embedded[] = [
  mit("ansi-sequence-parser", "Blake Mealey"),
  mit("bun-ffi-structs", "2025 Anomaly"),
  mit("chevrotain-allstar", "2022 TypeFox GmbH"),
  mit("fastdom", "2016 Wilson Page"),
  mit("js-yaml", "2011-2015 Vitaly Puzrin"),
  mit("langium", "2021 TypeFox GmbH"),
  mit("vscode-languageserver-protocol", "Microsoft Corporation"),
  mit("vscode-languageserver-textdocument", "Microsoft Corporation"),
  mit("vscode-languageserver-types", "Microsoft Corporation"),
  mit("vscode-uri", "Microsoft"),
];

/** By the name of the .wasm file. */
export const GRAMMARS: Embedded[] = [
  mit("tree-sitter-bash", "2017 Max Brunsfeld"),
  mit("tree-sitter-c-sharp", "2014-2023 Max Brunsfeld, Damien Guard, Amaan Qureshi, and contributors"),
  mit("tree-sitter-cpp", "2014 Max Brunsfeld"),
  mit("tree-sitter-css", "2018 Max Brunsfeld"),
  mit("tree-sitter-go", "2014 Max Brunsfeld"),
  mit("tree-sitter-java", "2017 Ayman Nadeem"),
  mit("tree-sitter-javascript", "2014 Max Brunsfeld"),
  mit("tree-sitter-markdown", "2021 Matthias Deiml"),
  mit("tree-sitter-markdown_inline", "2021 Matthias Deiml"),
  mit(
    "tree-sitter-php",
    "2017 Josh Vera, GitHub; 2019 Max Brunsfeld, Amaan Qureshi, Christian Frøystad, Caleb White",
  ),
  mit("tree-sitter-powershell", "2023 Airbus CERT"),
  mit("tree-sitter-python", "2016 Max Brunsfeld"),
  mit("tree-sitter-ruby", "2016 Rob Rix"),
  mit("tree-sitter-rust", "2017 Maxim Sokolov"),
  mit("tree-sitter-tsx", "2017 Max Brunsfeld"),
  mit("tree-sitter-typescript", "2017 Max Brunsfeld"),
  mit("tree-sitter-zig", "2024 Amaan Qureshi"),
];

/** What else a package holds, by a pattern of its name. */
export const INSIDE_PACKAGES: [RegExp, Embedded][] = [
  [
    /^unpdf$/,
    { name: "PDF.js", licenses: ["Apache-2.0"], note: "Copyright Mozilla Foundation. Inside unpdf." },
  ],
  [
    /^@vscode\/ripgrep-/,
    {
      name: "ripgrep",
      licenses: ["MIT", "BSD-3-Clause"],
      note: `Copyright (c) 2015 Andrew Gallant. Source: https://github.com/BurntSushi/ripgrep
It links Rust's standard library and the crates in its Cargo.lock (MIT; encoding_rs also BSD-3-Clause, copyright
WHATWG), PCRE2 (BSD-3-Clause, copyright University of Cambridge and Zoltan Herczeg) and, on Linux, musl (MIT).`,
    },
  ],
  [
    /^@opentui\/core-/,
    {
      name: "FFmpeg",
      licenses: ["LGPL-2.1-or-later"],
      note: `OpenTUI's native library, which is inside the executable, links FFmpeg statically. Axle calls none of it.
FFMPEG-SOURCE.md, under the OpenTUI package of the platform, names its exact source. To use a changed FFmpeg,
rebuild the library from https://github.com/anomalyco/opentui, put it in place of the one in
node_modules/@opentui/ of Axle's source, and run "npm run build".`,
    },
  ],
];

/** What every executable holds that no bundler sees. */
export function runtimeSoftware(targets: Target[]): Embedded[] {
  if (targets.length === 0) return [];
  const source = `https://github.com/oven-sh/bun/tree/${Bun.revision}`;
  const mingw: Embedded = {
    name: "mingw-w64",
    licenses: ["ZPL-2.1"],
    note: "Copyright (c) the mingw-w64 project. The addon of a Windows release links its runtime statically.",
  };
  return [
    {
      name: `Bun ${Bun.version}`,
      licenses: ["MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Zlib", "Unicode-3.0"],
      note: `The runtime is MIT-licensed, by Oven and contributors. Source: ${source}
LICENSE.md there lists each library inside it with its licence, among them BoringSSL, Brotli, c-ares, ICU,
libdeflate, libuv, mimalloc, simdutf, uSockets, zlib-ng and zstd. Its JPEG codec is based in part on the work of
the Independent JPEG Group.`,
    },
    {
      name: "JavaScriptCore and WebKit; TinyCC",
      licenses: ["LGPL-2.0-or-later", "LGPL-2.1-or-later"],
      note: `Bun links these statically. Sources: https://github.com/oven-sh/WebKit/tree/${process.versions.webkit}
and the TinyCC that Bun's build names. To use changed ones, build Bun as its LICENSE.md says, and with that
bun run scripts/build.ts in Axle's source. Nothing in Axle's licence forbids changing or examining them.`,
    },
    {
      name: "LLVM libc++, libc++abi and libunwind",
      licenses: ["Apache-2.0"],
      note: "Apache-2.0 WITH LLVM-exception, by the LLVM Project. The addon of a release links them statically.",
    },
    mit("Zig's compiler runtime", "Zig contributors"),
    ...(targets.some(({ platform }) => platform === "win32") ? [mingw] : []),
  ];
}
