import { type CliRenderer, RGBA, TextareaRenderable } from "@opentui/core";

export interface Area {
  top: number;
  left: number;
  width: number;
  height: number;
}

/** A box to type in. It gets the keys that nothing else has taken. */
export class Editor {
  private readonly box: TextareaRenderable;
  onChange = (): void => {};

  constructor(renderer: CliRenderer) {
    const color = RGBA.defaultForeground();
    this.box = new TextareaRenderable(renderer, {
      position: "absolute",
      visible: false,
      wrapMode: "word",
      scrollMargin: 0,
      textColor: color,
      focusedTextColor: color,
      // The library always sets a colour, and its white would vanish on a light background.
      cursorColor: "#8a8a8a",
      cursorStyle: { style: "default" },
      keyBindings: [
        { name: "home", action: "line-home" },
        { name: "end", action: "line-end" },
      ],
      onContentChange: () => this.onChange(),
      onCursorChange: () => this.onChange(),
    });
    renderer.root.add(this.box);
  }

  get text(): string {
    return this.box.plainText;
  }

  /** Leaves the caret at the end. */
  set text(text: string) {
    this.box.setText(text);
    this.box.gotoBufferEnd();
  }

  get beforeCaret(): string {
    return this.box.getTextRange(0, this.box.cursorOffset);
  }

  /** How many rows the whole text needs. */
  get rows(): number {
    return Math.max(1, this.box.editorView.getTotalVirtualLineCount());
  }

  get caretRow(): number {
    return this.box.scrollY + this.box.visualCursor.visualRow;
  }

  insert(text: string): void {
    this.box.insertText(text);
  }

  /** Replaces what lies between `start`, an index into the text, and the caret. */
  replaceFrom(start: number, text: string): void {
    const before = this.beforeCaret;
    const after = this.text.slice(before.length);
    this.text = before.slice(0, start) + text;
    const caret = this.box.cursorOffset;
    this.insert(after);
    this.box.cursorOffset = caret;
  }

  /** Without an area it is hidden, and takes no keys. */
  place(area: Area | undefined): void {
    const { box } = this;
    if (box.visible !== (area !== undefined)) box.visible = area !== undefined;
    if (!area) {
      if (box.focused) box.blur();
      return;
    }

    for (const side of ["top", "left", "width", "height"] as const) {
      if (box[side] !== area[side]) box[side] = area[side];
    }
    // It has scrolled to keep the caret in sight, but it has grown since.
    if (box.scrollY > 0 && this.rows <= area.height)
      box.editorView.setViewport(0, 0, area.width, area.height, false);
    this.focus();
  }

  focus(): void {
    if (!this.box.focused) this.box.focus();
  }
}
