import { join } from "node:path";
import { z } from "zod";
import { AcceptRate } from "../../protocol/methods/completion.ts";
import { readRecord, writeRecord } from "../store/records.ts";

const SAVE_AFTER_MS = 30_000;

const Stored = z.object({ rates: z.array(AcceptRate) });

/** Counts suggestions by model and language, in a file that goes nowhere. It holds no code and no path. */
export class AcceptRates {
  private readonly path: string;
  /** Only what is new is kept, and added to the file, because other cores count too. */
  private unsaved: AcceptRate[] = [];
  private last?: AcceptRate;
  private timer?: Timer;

  constructor(home: string) {
    this.path = join(home, "completion-rates.json");
  }

  shown(model: string, language: string): void {
    this.last = { model, language, shown: 0, accepted: 1 };
    this.count({ model, language, shown: 1, accepted: 0 });
  }

  /** A suggestion that is taken word by word counts once. */
  accepted(): void {
    if (this.last) this.count(this.last);
    this.last = undefined;
  }

  all(): AcceptRate[] {
    return summed([...(readRecord(this.path, Stored)?.rates ?? []), ...this.unsaved]);
  }

  save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unsaved.length === 0) return;
    try {
      writeRecord(this.path, { rates: this.all() });
      this.unsaved = [];
    } catch {
      // The counts wait for the next save. `all` reports a file that cannot be read.
    }
  }

  private count(rate: AcceptRate): void {
    this.unsaved = summed([...this.unsaved, rate]);
    this.timer ??= setTimeout(() => this.save(), SAVE_AFTER_MS).unref();
  }
}

function summed(rates: AcceptRate[]): AcceptRate[] {
  const sums = new Map<string, AcceptRate>();
  for (const { model, language, shown, accepted } of rates) {
    const key = JSON.stringify([model, language]);
    const sum = sums.get(key) ?? { shown: 0, accepted: 0 };
    sums.set(key, { model, language, shown: sum.shown + shown, accepted: sum.accepted + accepted });
  }
  return [...sums.values()];
}
