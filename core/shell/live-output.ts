const INTERVAL_MS = 100;
const MAX_PER_UPDATE = 4000;
const MAX_TOTAL = 200_000;

/** Shows a running command to the user: a few updates a second, each small, and never too much in all. */
export class LiveOutput {
  private waiting = "";
  private unfinished = "";
  /** The part of the last line that was shown before the line ended. */
  private shownEarly = "";
  private total = 0;
  private timer?: Timer;

  constructor(private readonly show: (text: string) => void) {}

  add(settled: string, unfinished: string): void {
    if (this.total > MAX_TOTAL) return;
    this.waiting += settled;
    this.unfinished = unfinished;
    if (this.waiting.length > MAX_PER_UPDATE) this.waiting = `…${this.waiting.slice(-MAX_PER_UPDATE)}`;
    this.timer ??= setTimeout(() => this.flush(), INTERVAL_MS);
  }

  flush(): void {
    if (!this.timer) return;
    clearTimeout(this.timer);
    this.timer = undefined;

    const all = this.waiting + this.unfinished;
    const continues = all.startsWith(this.shownEarly);
    // Shown text cannot be taken back, so a line that is being redrawn waits until it ends.
    if (!continues && !this.waiting) return;

    const text = continues ? all.slice(this.shownEarly.length) : `\n${all}`;
    this.shownEarly = this.unfinished;
    this.waiting = "";
    this.total += text.length;
    if (text) this.show(text.toWellFormed());
    if (this.total > MAX_TOTAL)
      this.show("\n[Too much output to show live. The end follows with the result.]\n");
  }
}
