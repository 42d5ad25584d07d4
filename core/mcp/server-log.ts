import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";

const MAX_LINES = 500;
const MAX_LINE_LENGTH = 1000;
const SAVE_DELAY_MS = 1000;

/** The last lines of one server. They are saved, so that `axle mcp logs` shows what happened in an editor. */
export class ServerLog {
  private unsaved: string[] = [];
  private timer?: Timer;
  private saving = Promise.resolve();

  constructor(
    private readonly path: string,
    private readonly hide: (text: string) => string,
  ) {}

  add(text: string): void {
    const time = new Date().toISOString().slice(0, 19);
    for (const line of this.hide(text).split("\n").slice(-MAX_LINES)) {
      if (line.trim()) this.unsaved.push(`${time}Z ${line.slice(0, MAX_LINE_LENGTH).trimEnd()}`);
    }
    if (this.unsaved.length > 2 * MAX_LINES) this.unsaved = this.unsaved.slice(-MAX_LINES);
    this.timer ??= setTimeout(() => this.save(), SAVE_DELAY_MS).unref();
  }

  async text(): Promise<string> {
    await this.save();
    return this.saved();
  }

  save(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const added = this.unsaved.splice(0);
    if (added.length > 0) this.saving = this.saving.then(() => this.append(added)).catch(() => {});
    return this.saving;
  }

  private saved(): Promise<string> {
    return readFile(this.path, "utf8").catch(() => "");
  }

  private async append(added: string[]): Promise<void> {
    const lines = [...(await this.saved()).split("\n").filter(Boolean), ...added].slice(-MAX_LINES);
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    await writeFile(this.path, `${lines.join("\n")}\n`, { mode: 0o600 });
  }
}
