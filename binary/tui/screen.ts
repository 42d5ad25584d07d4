import {
  type CliRenderer,
  createCliRenderer,
  type KeyEvent,
  type OptimizedBuffer,
  Renderable,
} from "@opentui/core";
import { type Area, Editor } from "./editor.ts";
import { loadTerminalLibrary } from "./load-library.ts";
import type { Line } from "./text/line.ts";
import { backgroundFromEnvironment, inkOf } from "./theme.ts";

export interface Frame {
  lines: Line[];
  input?: Area & { editor: Editor };
}

interface ScreenListener {
  frame(width: number, height: number): Frame;
  /** `name` is such as "ctrl+c" or "shift+tab", and `text` is what the key types. True keeps it from the editor. */
  key(name: string, text: string): boolean;
  paste(text: string): void;
  wheel(rows: number, y: number): void;
  click(y: number): void;
  fail(error: unknown): void;
}

const WHEEL_ROWS = 3;

class Canvas extends Renderable {
  lines: Line[] = [];

  constructor(private readonly renderer: CliRenderer) {
    super(renderer, { width: "100%", height: "100%" });
  }

  protected override renderSelf(buffer: OptimizedBuffer): void {
    const background = this.renderer.themeMode ?? backgroundFromEnvironment();
    const plain = inkOf({}, background);
    const blank = " ".repeat(this.width);

    for (let y = 0; y < this.height; y++) {
      // Cells that are left alone are white, even with NO_COLOR.
      buffer.drawText(blank, 0, y, plain.fg, plain.bg);
      let x = 0;
      for (const each of this.lines[y] ?? []) {
        const { fg, bg, attributes } = inkOf(each, background);
        if (each.text !== "" && x < this.width) buffer.drawText(each.text, x, y, fg, bg, attributes);
        x += Bun.stringWidth(each.text);
      }
    }
  }
}

/** The terminal, from taking it over to giving it back. It draws only when asked to. */
export class Screen {
  readonly composer: Editor;
  /** The text field of a dialog. */
  readonly field: Editor;
  private readonly canvas: Canvas;

  static async open(): Promise<Screen> {
    loadTerminalLibrary();
    return new Screen(
      await createCliRenderer({
        exitOnCtrlC: false,
        exitSignals: [],
        consoleMode: "disabled",
        openConsoleOnError: false,
        enableMouseMovement: false,
        autoFocus: false,
        maxFps: 60,
      }),
    );
  }

  private constructor(private readonly renderer: CliRenderer) {
    this.canvas = new Canvas(renderer);
    renderer.root.add(this.canvas);
    this.composer = new Editor(renderer);
    this.field = new Editor(renderer);
    this.composer.focus();
  }

  get height(): number {
    return this.renderer.height;
  }

  listen(listener: ScreenListener): void {
    const { renderer, canvas } = this;
    renderer.setFrameCallback(async () => {
      try {
        const { lines, input } = listener.frame(renderer.width, renderer.height);
        const rows = input?.editor.rows;
        canvas.lines = lines;
        for (const editor of [this.composer, this.field])
          editor.place(editor === input?.editor ? input : undefined);
        // An editor wraps its text anew only once it has been drawn at its new width.
        setTimeout(() => !renderer.isDestroyed && input?.editor.rows !== rows && this.redraw());
      } catch (error) {
        listener.fail(error);
      }
    });
    renderer.keyInput.on("keypress", (key) => {
      if (listener.key(nameOf(key), /^\P{Cc}+$/u.test(key.sequence) ? key.sequence : ""))
        key.preventDefault();
      this.redraw();
    });
    renderer.keyInput.on("paste", (event) => {
      event.preventDefault();
      listener.paste(new TextDecoder().decode(event.bytes).replace(/\r\n?/g, "\n"));
      this.redraw();
    });
    canvas.onMouse = ({ type, scroll, button, y }) => {
      if (scroll?.direction === "up") listener.wheel(-WHEEL_ROWS, y);
      else if (scroll?.direction === "down") listener.wheel(WHEEL_ROWS, y);
      else if (type === "down" && button === 0) listener.click(y);
      else return;
      this.redraw();
    };
    renderer.on("theme_mode", () => this.redraw());
    renderer.on("render:error", ({ error }) => listener.fail(error));
    renderer.on("destroy", () => listener.fail(new Error("The terminal has gone.")));
    this.redraw();
  }

  redraw(): void {
    if (!this.renderer.isDestroyed) this.canvas.requestRender();
  }

  /** Says whether the terminal may have taken it. */
  copy(text: string): boolean {
    return this.renderer.copyToClipboardOSC52(text);
  }

  /** Hands the terminal to the shell until `fg`. */
  async suspend(): Promise<void> {
    await this.renderer.suspend();
    // This returns when the process goes on, or at once where no shell controls jobs.
    // The whole group stops, as at Ctrl+Z anywhere: the shell may be waiting for npm's launcher.
    process.kill(0, "SIGTSTP");
    await this.renderer.resume();
  }

  async close(): Promise<void> {
    this.renderer.destroy();
    // It fails if the terminal has gone, and then there is nothing to restore.
    await this.renderer.closed.catch(() => {});
  }
}

function nameOf({ name, ctrl, meta, shift }: KeyEvent): string {
  const key = name === "kpenter" ? "return" : name;
  return [ctrl && "ctrl", meta && key !== "escape" && "alt", shift && "shift", key].filter(Boolean).join("+");
}
