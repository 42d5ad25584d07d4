import { dirname, join, resolve } from "node:path";

export interface Import {
  /** Where it may be, the likeliest first. */
  paths: string[];
  /** What is taken from it. Empty when that is all of it. */
  names: string[];
}

type Finder = (head: string, folder: string, root: string) => Import[];

const names = (list: string): string[] =>
  list.split(",").flatMap((part) => /^\s*(?:type\s+)?([\w$]+)/.exec(part)?.[1] ?? []);

const matches = (text: string, pattern: RegExp): string[][] =>
  [...text.matchAll(pattern)].map((match) => [...match]);

const script: Finder = (head, folder, root) =>
  matches(
    head,
    /(?:import|const|let|var)\s([^;'"=]{1,600}?)(?:\sfrom\s*|=\s*require\(\s*)["']([.@~][^"'\n]*)["']/g,
  ).map(([, clause = "", from = ""]) => {
    // `@/` and `~/` are the usual aliases of a project's source folder.
    const target = /^[@~]\//.test(from) ? join(root, "src", from.slice(2)) : resolve(folder, from);
    const stem = target.replace(/\.[cm]?jsx?$/, "");
    const endings = [".ts", ".tsx", ".js", ".jsx", ".mjs", "/index.ts", "/index.tsx", "/index.js"];
    return {
      paths: [target, ...endings.map((ending) => stem + ending)],
      names: names(/\{([^}]*)/.exec(clause)?.[1] ?? ""),
    };
  });

const python: Finder = (head, folder, root) =>
  matches(head, /^(?:from\s+(\.*)([\w.]*)\s+import\s+(\([^)]{0,600}\)|.*)|import\s+([\w.]+))/gm).map(
    ([, dots = "", from, list = "", whole]) => {
      const bases = dots
        ? [resolve(folder, "../".repeat(dots.length - 1))]
        : [folder, root, join(root, "src")];
      const modules = bases.map((base) => join(base, ...(from ?? whole ?? "").split(".")));
      return {
        paths: modules.flatMap((path) => [`${path}.py`, join(path, "__init__.py")]),
        names: names(list.replace("(", "")),
      };
    },
  );

const include: Finder = (head, folder, root) =>
  matches(head, /^#\s*include\s*"([^"\n]+)"/gm).map(([, file = ""]) => ({
    paths: [folder, root, join(root, "include"), join(root, "src")].map((base) => join(base, file)),
    names: [],
  }));

const rust: Finder = (head, folder) =>
  matches(head, /^(?:pub )?use (crate|super)::((?:\w+::)*)(\{[^}]{0,600}|\w+)/gm).map(
    ([, from, modules = "", list = ""]) => {
      const base = from === "crate" ? folder.replace(/([\\/]src)[\\/].*$/, "$1") : folder;
      const path = join(base, ...modules.split("::"));
      return {
        paths: [`${path}.rs`, join(path, "mod.rs"), join(path, "lib.rs")],
        names: names(list.replace("{", "")),
      };
    },
  );

const jvm: Finder = (head, folder) => {
  const depth = /^package\s+([\w.]+)/m.exec(head)?.[1]?.split(".").length ?? 0;
  return matches(head, /^import\s+([\w.]+)/gm).map(([, name = ""]) => {
    const path = resolve(folder, "../".repeat(depth), ...name.split("."));
    return { paths: [`${path}.java`, `${path}.kt`], names: name.split(".").slice(-1) };
  });
};

const FINDERS: [languages: RegExp, find: Finder][] = [
  [/^(typescript|javascript|vue|svelte)/, script],
  [/^python$/, python],
  [/^(c|cpp)$/, include],
  [/^rust$/, rust],
  [/^(java|kotlin)$/, jvm],
];

const HEAD_LENGTH = 6000;

/** What a file imports from its own project. Other languages get their definitions from the index alone. */
export function importsOf(path: string, text: string, language: string, root: string): Import[] {
  const find = FINDERS.find(([languages]) => languages.test(language))?.[1];
  return find?.(text.slice(0, HEAD_LENGTH), dirname(path), root) ?? [];
}
