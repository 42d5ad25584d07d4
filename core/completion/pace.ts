/** A longer gap is a pause, not typing. */
const MAX_GAP_MS = 800;
const MIN_DELAY_MS = 50;
const MAX_DELAY_MS = 400;

const blend = (average: number, sample: number): number => 0.75 * average + 0.25 * sample;

/** Learns how fast the user types and the model answers, to ask just after the user has paused. */
export class Pace {
  private gapMs = 100;
  private latencyMs = 200;
  private lastKeyAt = Number.NEGATIVE_INFINITY;

  keystroke(now: number): void {
    if (now - this.lastKeyAt <= MAX_GAP_MS) this.gapMs = blend(this.gapMs, now - this.lastKeyAt);
    this.lastKeyAt = now;
  }

  answered(latencyMs: number): void {
    this.latencyMs = blend(this.latencyMs, latencyMs);
  }

  /** A little over the usual gap between keys. A fast model is asked sooner, since a wasted request costs it little. */
  get delayMs(): number {
    const ceiling = Math.min(MAX_DELAY_MS, 150 + this.latencyMs / 2);
    return Math.min(ceiling, Math.max(MIN_DELAY_MS, 1.4 * this.gapMs));
  }
}
