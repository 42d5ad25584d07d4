import {
  type ConditionalPrice,
  type MatchLogic,
  type ModelInfo,
  waitForUpdate,
} from "@pydantic/genai-prices";
import { presets } from "../presets.ts";
import type { PackedModel, Rate } from "./catalog.ts";

/**
 * The part of the package's data that Axle uses, as JSON text for each vendor. It runs during the build, so the
 * executable holds neither the package nor the rest of its data. The package is never asked to update itself.
 */
export async function packCatalog(): Promise<Record<string, string>> {
  const vendors = (await waitForUpdate()) ?? [];
  const used = new Set(presets.map(({ id, catalog }) => catalog ?? id));
  const modelsOf = (id: string) => vendors.find((vendor) => vendor.id === id)?.models ?? [];

  return Object.fromEntries(
    vendors
      .filter(({ id }) => used.has(id))
      .map(({ id, fallback_model_providers: others = [] }) => [
        id,
        JSON.stringify([id, ...others].flatMap(modelsOf).map(pack)),
      ]),
  );
}

function pack({ match, context_window, prices }: ModelInfo): PackedModel {
  const periods: ConditionalPrice[] = Array.isArray(prices) ? prices : [{ prices }];
  return {
    match: patternOf(match),
    window: context_window,
    periods: periods.map(({ constraint: when, prices: rates }) => ({
      from: when?.type === "start_date" ? when.start_date : undefined,
      hours:
        when?.type === "time_of_date" ? [when.start_time.slice(0, 8), when.end_time.slice(0, 8)] : undefined,
      // No rates at all is the data's way to say that a model is free.
      input: Object.keys(rates).length === 0 ? 0 : (rates.input_mtok as Rate | undefined),
      output: Object.keys(rates).length === 0 ? 0 : (rates.output_mtok as Rate | undefined),
      cacheRead: rates.cache_read_mtok as Rate | undefined,
      cacheWrite: rates.cache_write_mtok as Rate | undefined,
    })),
  };
}

/** A regular expression for a name in lower case. */
function patternOf(match: MatchLogic): string {
  const literal = (text: string) => text.toLowerCase().replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  if ("or" in match) return match.or.map(patternOf).join("|");
  if ("and" in match) return `^${match.and.map((part) => `(?=.*?(?:${patternOf(part)}))`).join("")}`;
  if ("equals" in match) return `^${literal(match.equals)}$`;
  if ("starts_with" in match) return `^${literal(match.starts_with)}`;
  if ("ends_with" in match) return `${literal(match.ends_with)}$`;
  return "contains" in match ? literal(match.contains) : match.regex;
}
