import type { z } from "zod";
import type { Finding } from "./findings.ts";
import { nearest } from "./nearest.ts";
import { Config, isMapping, type KeyPath } from "./schema.ts";

const MAX_FINDINGS = 20;

/** Continue's keys that Axle accepts and need not act on, by the key that holds them. */
const INERT_KEYS: Record<string, string> = {
  "": "$schema name version schema metadata data env",
  models: "promptTemplates useLegacyCompletionsEndpoint maxStopWords",
  defaultCompletionOptions: "n mirostat numThreads useMmap numGpu raw prediction",
  autocompleteOptions: `maxSuffixPercentage prefixPercentage onlyMyCode transform useCache useImports
    useRecentlyEdited useRecentlyOpened multilineCompletions slidingWindowPrefixPercentage slidingWindowSize
    showWhateverWeHaveAtXMs experimental_includeClipboard experimental_includeRecentlyVisitedRanges
    experimental_includeRecentlyEditedRanges experimental_includeDiff experimental_enableStaticContextualization`,
  docs: "faviconUrl favicon useLocalCrawling",
  mcpServers: "serverName faviconUrl",
};

export function inertKeys(holder: string): string[] {
  return INERT_KEYS[holder]?.split(/\s+/) ?? [];
}

export function isHubBlock(entry: unknown): entry is { uses: string } {
  return isMapping(entry) && typeof entry.uses === "string";
}

export function unknownKeys(root: Record<string, unknown>, text: string): Finding[] {
  // A top-level key that only holds an anchor is the usual home of shared settings.
  const anchorHolders = new Set(Array.from(text.matchAll(/^([\w.-]+):\s+&/gm), (match) => match[1]));
  const findings: Finding[] = [];

  function visit(value: unknown, schema: z.core.$ZodType, at: KeyPath): void {
    if (typeof value !== "object" || value === null || isHubBlock(value)) return;
    const { def } = bare(schema)._zod;

    if (def.type === "array" && Array.isArray(value)) {
      for (const [index, item] of value.entries()) visit(item, def.element, [...at, index]);
    }
    if (def.type !== "object" || def.catchall || !isMapping(value)) return;

    const inert = inertKeys(at.findLast((step) => typeof step === "string") ?? "");
    for (const [key, item] of Object.entries(value)) {
      const field = Object.hasOwn(def.shape, key) ? def.shape[key] : undefined;
      const isAccepted = inert.includes(key) || (at.length === 0 && anchorHolders.has(key));
      if (field) visit(item, field, [...at, key]);
      else if (!isAccepted && findings.length < MAX_FINDINGS) {
        findings.push({ path: [...at, key], message: advice(key, [...Object.keys(def.shape), ...inert]) });
      }
    }
  }

  visit(root, Config, []);
  return findings;
}

/** A schema without what makes it optional, lazy or converted. */
function bare(schema: z.core.$ZodType): z.core.$ZodTypes {
  const typed = schema as z.core.$ZodTypes;
  const { def } = typed._zod;
  if (def.type === "lazy") return bare((schema as z.core.$ZodLazy)._zod.innerType);
  if (def.type === "pipe") return bare(def.in._zod.def.type === "transform" ? def.out : def.in);
  return "innerType" in def ? bare(def.innerType) : typed;
}

function advice(key: string, known: string[]): string {
  const guess = nearest(key, known);
  // A slip such as `{apiKey:sk-…}` turns a secret into a key.
  const named =
    guess || /^[a-z_]{1,24}$/i.test(key) ? `unknown key ${JSON.stringify(key)}` : "an unknown key";
  return `${named} is ignored. ${guess ? `Did you mean "${guess}"?` : "Remove it."}`;
}
