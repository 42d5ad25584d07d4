import type { Config } from "../config/schema.ts";
import { code } from "./code.ts";
import { codebase } from "./codebase.ts";
import { commit } from "./commit.ts";
import { currentFile } from "./current-file.ts";
import { diff } from "./diff.ts";
import { docsProvider } from "./docs/docs.ts";
import { file } from "./file.ts";
import { folder } from "./folder.ts";
import { httpProvider } from "./http.ts";
import { issue } from "./issue.ts";
import { openFiles } from "./open-files.ts";
import { problems } from "./problems.ts";
import type { ContextProvider } from "./provider.ts";
import { repoMap } from "./repo-map.ts";
import { search } from "./search.ts";
import { selection } from "./selection.ts";
import { terminal } from "./terminal.ts";
import { tree } from "./tree.ts";
import { url } from "./url.ts";
import { web } from "./web.ts";

/** In the order in which `@` shows them. */
const always: ContextProvider[] = [
  selection,
  file,
  folder,
  code,
  codebase,
  search,
  currentFile,
  openFiles,
  problems,
  terminal,
  diff,
  commit,
  tree,
  repoMap,
  url,
];

/** Those that call a service are there only when the config names them. */
export function builtInProviders({ context, docs }: Config): ContextProvider[] {
  return [
    ...always,
    ...(docs.length > 0 ? [docsProvider(docs)] : []),
    ...[web, issue].filter(({ name }) => context.some(({ provider }) => provider === name)),
    ...context.filter(({ provider }) => provider === "http").map(httpProvider),
  ];
}
