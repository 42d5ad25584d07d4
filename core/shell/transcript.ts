import { redact } from "../redact.ts";
import { OutputLog } from "./output-log.ts";

const HEAD = 5000;
// Failures and summaries come last.
const TAIL = 10_000;
/** A cut moves this far, at most, to fall between lines. */
const LINE_SEARCH = 500;

/** What the model has not yet read of one command: a head and a tail, with all of it in a log if that is less. */
export class Transcript {
  private head = "";
  private tail = "";
  private unread = 0;
  /** All of the output, for as long as it is too short to need a log. */
  private start = "";
  private log?: OutputLog;

  constructor(
    private readonly logFolder: string,
    private readonly secrets: readonly string[],
  ) {}

  /** It gets whole lines as a rule, so a secret comes in one piece. */
  append(lines: string): void {
    const text = redact(lines, this.secrets);
    const room = HEAD - this.head.length;
    if (room > 0) this.head += text.slice(0, room);
    this.tail = (this.tail + text.slice(room)).slice(-TAIL);
    this.unread += text.length;

    if (this.log) {
      this.log.append(text);
      return;
    }
    this.start += text;
    if (this.start.length > HEAD + TAIL) {
      this.log = new OutputLog(this.logFolder);
      this.log.append(this.start);
      this.start = "";
    }
  }

  /** The output since the last call. */
  take(): string {
    const text = this.log && this.unread > HEAD + TAIL ? this.shortened(this.log) : this.head + this.tail;
    this.head = "";
    this.tail = "";
    this.unread = 0;
    return text.toWellFormed();
  }

  close(): void {
    this.log?.close();
  }

  private shortened(log: OutputLog): string {
    const headEnd = this.head.lastIndexOf("\n");
    const tailStart = this.tail.indexOf("\n");
    const head = headEnd >= HEAD - LINE_SEARCH ? this.head.slice(0, headEnd) : this.head;
    const tail = tailStart <= LINE_SEARCH ? this.tail.slice(tailStart + 1) : this.tail;
    return `${head}\n[${this.unread - head.length - tail.length} characters left out; ${log.describe()}]\n${tail}`;
  }
}
