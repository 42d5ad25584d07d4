const CODE_DIGITS = 3;

/**
 * The end of a command, written into its own output. The end of the stream cannot tell it, since a
 * child may hold the pipe (`server &`); nor can the exit of a process, which overtakes the last output.
 */
export class ExitMark {
  private readonly name = `axle-exit-${crypto.randomUUID()}:`;
  private readonly prefix = `\0${this.name}`;
  private held = "";

  /** Shell code that writes the mark, with the status of the command before it. */
  readonly print = `printf '\\000%s%0${CODE_DIGITS}d' ${this.name} $?`;

  /** Takes the mark out of the next piece of output, wherever the pieces were cut. */
  strip(piece: string): { text: string; exitCode?: number } {
    const text = this.held + piece;
    const length = this.prefix.length + CODE_DIGITS;
    this.held = "";

    const at = text.indexOf(this.prefix);
    if (at >= 0 && at + length <= text.length) {
      const exitCode = Number(text.slice(at + this.prefix.length, at + length));
      return { text: text.slice(0, at) + text.slice(at + length), exitCode };
    }

    const end = text.slice(-length);
    const start = end.lastIndexOf("\0");
    if (start >= 0 && this.prefix.startsWith(end.slice(start, start + this.prefix.length))) {
      this.held = end.slice(start);
    }
    return { text: text.slice(0, text.length - this.held.length) };
  }
}
