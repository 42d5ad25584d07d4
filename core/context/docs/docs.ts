import { join } from "node:path";
import type { DocsConfig } from "../../config/schema/context.ts";
import { UserError } from "../../errors.ts";
import { readIndexedText } from "../../index/read-text.ts";
import { linesOf } from "../attach-file.ts";
import type { ContextProvider, ContextScope } from "../provider.ts";
import { siteCopy } from "./site-copy.ts";

const PASSAGES = 6;

async function passagesOf(site: DocsConfig, query: string, scope: ContextScope) {
  const root = await siteCopy(site, scope);
  const { CodeIndex } = await import("../../index/code-index.ts");
  const index = new CodeIndex({ root, home: scope.home, admitsAll: true });
  const hits = await index.search(query, PASSAGES, scope.signal).finally(() => index.close());

  return Promise.all(
    hits.map(async ({ path, startLine, endLine, score }) => {
      const page = await readIndexedText(join(root, path));
      return {
        score,
        text: `From ${linesOf(page, 1, 1)}\n${linesOf(page, Math.max(2, startLine), endLine).trim()}`,
      };
    }),
  );
}

export function docsProvider(sites: DocsConfig[]): ContextProvider {
  return {
    name: "docs",
    title: "Docs",
    description: `What ${sites.map(({ name }) => name).join(", ")} say on a question. The first use reads the site.`,
    kind: "query",
    bare: (message) => message,

    async resolve(query, scope) {
      const named = sites.find(({ name }) => `${query} `.toLowerCase().startsWith(`${name.toLowerCase()} `));
      const question = query.slice(named?.name.length).trim() || scope.fullInput || query;

      const asked = named ? [named] : sites;
      const results = await Promise.allSettled(asked.map((site) => passagesOf(site, question, scope)));
      const passages = results
        .flatMap((result) => (result.status === "fulfilled" ? result.value : []))
        .sort((a, b) => b.score - a.score)
        .slice(0, PASSAGES)
        .map(({ text }) => text);
      const faults = results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
      if (passages.length === 0)
        throw faults[0] ?? new UserError("notFound", "The docs have nothing on that. Try other words.");

      const content = [...passages, ...faults.map((fault) => `[${fault}]`)].join("\n\n");
      return [{ name: `${named?.name ?? "Docs"}: ${question}`, content }];
    },
  };
}
