import { UserError } from "../errors.ts";

const FENCE = /^\s*(`{3,}|~{3,})([^`]*)$/;
const SENTENCE = /^\p{Lu}[\p{L}'’]*,?( [^\s;={}]+){2,}[.!?:]$/u;

/** Picks the code out of a reply as it streams, with or without a fence and words around it. */
export class ReplyLines {
  private partial = "";
  private state: "before" | "bare" | "fenced" | "closed" = "before";
  private fence = "";
  /** Lines that may turn out not to be code. */
  private held: string[] = [];
  private blanks = 0;
  private hasBegun = false;
  private readonly old: Set<string>;

  /** In `isProse`, fences and sentences can be part of the text. */
  constructor(
    old: readonly string[],
    private readonly isProse: boolean,
  ) {
    this.old = new Set(old.map((line) => line.trim()).filter(Boolean));
  }

  push(text: string): string[] {
    if (!text.includes("\n")) {
      this.partial += text;
      return [];
    }
    const lines = (this.partial + text).split("\n");
    this.partial = lines.pop() ?? "";
    return this.trimmed(
      lines.flatMap((line) => line.replace(/\r$/, "").split("\r")).flatMap((line) => this.take(line)),
    );
  }

  end(): string[] {
    const last = this.push("\n");
    if (this.state !== "before") return last;

    const first = this.held.find((line) => line.trim())?.trim();
    if (first === undefined) throw new UserError("model", "The model's answer was empty. Try again.");
    if (!this.isProse && SENTENCE.test(first.slice(0, 2000))) {
      throw new UserError("model", `The model gave no code. It said: ${first.slice(0, 300)}`);
    }
    return this.trimmed(this.held);
  }

  private take(line: string): string[] {
    if (this.state === "bare") return [line];
    const [, marks, info = ""] = FENCE.exec(line) ?? [];

    if (this.state === "before") {
      if (marks) {
        this.state = "fenced";
        this.fence = marks;
        this.held = [];
        return [];
      }
      this.held.push(line);
      if (!this.old.has(line.trim())) return [];
      this.state = "bare";
      return this.held.splice(0);
    }

    const closes = marks?.startsWith(this.fence) && info.trim() === "";
    if (this.state === "fenced") {
      if (!closes) return [line];
      this.state = "closed";
      this.held = [line];
      return [];
    }
    // Where the text has fences of its own, the last one closes the reply.
    if (!this.isProse) return [];
    const inner = closes ? this.held.splice(0) : [];
    this.held.push(line);
    return inner;
  }

  /** Without the empty lines at either end. */
  private trimmed(lines: string[]): string[] {
    return lines.flatMap((line) => {
      if (line.trim() === "") {
        if (this.hasBegun) this.blanks++;
        return [];
      }
      const blanks = Array<string>(this.blanks).fill("");
      this.blanks = 0;
      this.hasBegun = true;
      return [...blanks, line];
    });
  }
}
