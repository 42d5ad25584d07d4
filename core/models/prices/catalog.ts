import type { Pricing } from "./cost.ts";
import { packCatalog } from "./pack-catalog.ts" with { type: "macro" };

/** Dollars for a million tokens. A tier's price holds for all of a request whose prompt is longer than `start`. */
export type Rate = number | { base: number; tiers: { start: number; price: number }[] };

interface Period extends Partial<Record<keyof Pricing, Rate>> {
  /** The first day on which it holds. */
  from?: string;
  /** The time of day, in UTC, from and until which it holds. */
  hours?: [string, string];
}

export interface PackedModel {
  match: string;
  window?: number;
  periods: Period[];
}

export interface KnownModel {
  window?: number;
  pricing(promptTokens: number, at: Date): Pricing | undefined;
}

/** What the price data that was built in says of one vendor's model. */
export async function lookUp(vendor: string, name: string): Promise<KnownModel | undefined> {
  const catalog: Record<string, string | undefined> = await packCatalog();
  const models: PackedModel[] = JSON.parse(catalog[vendor] ?? "[]");
  const id = name.toLowerCase();
  const model = models.find(({ match }) => new RegExp(match).test(id));
  if (!model) return undefined;

  return {
    window: model.window,
    pricing(promptTokens, at) {
      const period = model.periods.findLast((candidate) => holds(candidate, at)) ?? model.periods[0];
      const [input, output, cacheRead, cacheWrite] = [
        period?.input,
        period?.output,
        period?.cacheRead,
        period?.cacheWrite,
      ].map((rate) =>
        typeof rate === "object"
          ? (rate.tiers.findLast(({ start }) => promptTokens > start)?.price ?? rate.base)
          : rate,
      );
      return input === undefined || output === undefined
        ? undefined
        : { input, output, cacheRead, cacheWrite };
    },
  };
}

function holds({ from, hours }: Period, at: Date): boolean {
  const now = at.toISOString();
  if (!hours) return !from || now >= from;
  const [start, end] = hours;
  const time = now.slice(11, 19);
  return start <= end ? time >= start && time < end : time >= start || time < end;
}
