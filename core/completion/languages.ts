import { basename, extname } from "node:path";

/** Just enough of a language to find its strings, comments and brackets. A parse would take too long per key. */
export interface Language {
  /** As VS Code names it. */
  id: string;
  lineComment?: string;
  blockComment?: [open: string, close: string];
  /** Longest first. */
  quotes: string[];
  /** Sticky. Text within a line whose brackets, quotes and comment marks mean nothing. */
  inert?: RegExp;
  /** Brackets in prose need not pair. */
  prose?: true;
}

type Family = Omit<Language, "id">;

/** A slash divides, except where a value must come. */
const PATTERN =
  /(?=\/[^*/ ])(?<=(?:^|[(,=:[!&|?{;\n]|=>|\breturn)[ \t]*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;
const APOSTROPHE = /(?<=[a-zA-Z])'(?=[a-z])/;
/** As in `$#` and `page#part`. */
const HASH_IN_WORD = /(?<=[^\s;])#/;

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join("|"), "y");

const C: Family = { lineComment: "//", blockComment: ["/*", "*/"], quotes: ['"""', '"', "'"] };
const SCRIPT: Family = { ...C, quotes: ["`", '"', "'"], inert: anyOf(PATTERN, APOSTROPHE) };
const HASH: Family = { lineComment: "#", quotes: ['"', "'"] };
const DASHES: Family = { lineComment: "--", quotes: ['"', "'"] };
const MARKUP: Family = { blockComment: ["<!--", "-->"], quotes: ['"'] };
const PROSE: Family = { quotes: [], prose: true };

const LANGUAGES: [id: string, endings: string, family: Family][] = [
  ["typescript", ".ts .mts .cts", SCRIPT],
  ["typescriptreact", ".tsx", SCRIPT],
  ["javascript", ".js .mjs .cjs", SCRIPT],
  ["javascriptreact", ".jsx", SCRIPT],
  ["vue", ".vue", SCRIPT],
  ["svelte", ".svelte", SCRIPT],
  // A backslash escapes nothing in a raw string.
  ["go", ".go", { ...SCRIPT, inert: /`[^`\n]*`/y }],
  ["python", ".py .pyi .pyw", { lineComment: "#", quotes: ['"""', "'''", '"', "'"] }],
  // A lone apostrophe is a lifetime.
  ["rust", ".rs", { ...C, quotes: ['"'], inert: /'(?:\\.|[^'\\\n])'/y }],
  ["c", ".c .h", C],
  ["cpp", ".cc .cpp .cxx .hh .hpp .hxx", C],
  ["csharp", ".cs", C],
  ["java", ".java", C],
  ["kotlin", ".kt .kts", C],
  ["scala", ".scala", C],
  ["swift", ".swift", C],
  ["dart", ".dart", C],
  ["php", ".php", C],
  ["json", ".json .jsonc", C],
  ["css", ".css", { ...C, lineComment: undefined }],
  ["scss", ".scss .less", { ...C, inert: /(?<=[:(])\/\//y }],
  ["ruby", ".rb .rake gemfile rakefile", HASH],
  ["shellscript", ".sh .bash .zsh", { ...HASH, inert: anyOf(HASH_IN_WORD) }],
  ["powershell", ".ps1 .psm1", HASH],
  ["yaml", ".yaml .yml", { ...HASH, inert: anyOf(HASH_IN_WORD, APOSTROPHE) }],
  ["toml", ".toml", HASH],
  ["r", ".r", HASH],
  ["elixir", ".ex .exs", HASH],
  ["makefile", ".mk makefile", HASH],
  ["dockerfile", "dockerfile", HASH],
  ["sql", ".sql", DASHES],
  ["lua", ".lua", DASHES],
  ["haskell", ".hs", { ...DASHES, quotes: ['"'] }],
  ["html", ".html .htm", MARKUP],
  ["xml", ".xml .svg", MARKUP],
  ["markdown", ".md .markdown .mdx", PROSE],
  ["plaintext", ".txt .rst", PROSE],
];

export function languageOf(path: string, editorsId?: string): Language {
  const ending = (extname(path) || basename(path)).toLowerCase();
  const wanted = editorsId?.toLowerCase();
  const [id, , family] =
    LANGUAGES.find(([known]) => known === wanted) ??
    LANGUAGES.find(([, endings]) => endings.split(" ").includes(ending)) ??
    [];
  return { id: wanted ?? id ?? ending.replace(".", ""), ...(family ?? { quotes: ['"'] }) };
}
