import type { UserInput } from "../../protocol/events.ts";
import type { ContextItem, Image } from "../../protocol/items.ts";
import { plural } from "../terminal/amounts.ts";
import type { Editor } from "./editor.ts";
import { visible } from "./text/line.ts";

/** A longer paste shows as one token. */
const MAX_SHOWN = { characters: 2000, lines: 20 };
/** It must fit into one frame of the protocol, however it is escaped. */
const MAX_PASTE_LENGTH = 8_000_000;

type Attached = Pick<UserInput, "context" | "images">;

interface Attachment {
  /** What the model reads in place of a `[#1 …]` token. */
  text?: string;
  /** What a mention stands for. */
  source?: string;
  /** Called when the message is sent, so that a file goes as it is by then. */
  load?(): Attached | Promise<Attached>;
}

/** "@a.ts" is not mentioned by "@a.tsx". */
const patternOf = (token: string): RegExp =>
  new RegExp(RegExp.escape(token) + (token.startsWith("@") ? "(?![\\w/-]|\\.\\w)" : ""), "g");

/** The message being written. What is attached stands in it as a token, and goes when that is deleted. */
export class Draft {
  private readonly attachments = new Map<string, Attachment>();
  private readonly sent: string[] = [];
  /** Where Up and Down are in `sent`, and what was typed before the first Up. */
  private recalled?: { at: number; typed: string };

  constructor(private readonly editor: Editor) {}

  paste(text: string): void {
    if (text.length > MAX_PASTE_LENGTH) {
      throw new Error("That paste is over 8 million characters. Save it as a file, and name the file.");
    }
    const lines = text.split("\n").length;
    const isPlain = visible(text.slice(0, MAX_SHOWN.characters + 1)) === text.replaceAll("\t", "    ");
    if (isPlain && text.length <= MAX_SHOWN.characters && lines <= MAX_SHOWN.lines) this.editor.insert(text);
    else this.add(`pasted ${lines > 1 ? plural(lines, "line") : plural(text.length, "character")}`, { text });
  }

  /** Gives the token for a mention: the first of `names` that does not stand for something else in the draft. */
  mention(names: [string, string], source: string, load: () => Promise<Attached>): string {
    const isTaken =
      patternOf(names[0]).test(this.editor.text) &&
      (this.attachments.get(names[0])?.source ?? source) !== source;
    const token = names[isTaken ? 1 : 0];
    this.attachments.set(token, { source, load });
    return token;
  }

  addImage(label: string, text: string, image: Promise<Image>): void {
    this.add(visible(label).slice(0, 60), { text, load: async () => ({ images: [await image] }) });
  }

  /** Takes back a message that was withdrawn or rewound. */
  restore({ text, context = [], images = [] }: UserInput): void {
    if (this.editor.text !== "") this.editor.text += "\n";
    this.paste(text);
    if (context.length + images.length === 0) return;
    this.editor.insert(" ");
    const names = [...context.map(({ name }) => name), ...images.map(() => "image")].join(", ");
    this.add(visible(names).slice(0, 60), { text: "", load: () => ({ context, images }) });
  }

  /** Empties the box. Up brings the text back. */
  take(): string {
    const { text } = this.editor;
    if (text.trim() !== "" && this.sent.at(-1) !== text) this.sent.push(text);
    this.recalled = undefined;
    this.editor.text = "";
    return text;
  }

  /** The message that `text` stands for. `expand` gets the words for which no menu has attached anything. */
  async inputOf(text: string, expand?: (typed: string) => Promise<ContextItem[]>): Promise<UserInput> {
    const used = [...this.attachments].filter(([token]) => patternOf(token).test(text));
    const typed = used.reduce((rest, [token]) => rest.replace(patternOf(token), ""), text);
    const parts = await Promise.all(used.map(([, each]) => each.load?.()));
    const expanded = (typed.includes("@") && (await expand?.(typed))) || [];
    const context = [...parts.flatMap((part) => part?.context ?? []), ...expanded];
    const images = parts.flatMap((part) => part?.images ?? []);
    return {
      text: text.replace(/\[#\d+ [^\]]*\]/g, (token) => this.attachments.get(token)?.text ?? token),
      context: context.length > 0 ? context : undefined,
      images: images.length > 0 ? images : undefined,
    };
  }

  recall(step: -1 | 1): void {
    const { at, typed } = this.recalled ?? { at: this.sent.length, typed: this.editor.text };
    if (at + step < 0 || at + step > this.sent.length) return;
    this.recalled = at + step < this.sent.length ? { at: at + step, typed } : undefined;
    this.editor.text = this.sent[at + step] ?? typed;
  }

  /** Whether the box holds an earlier message, unchanged. */
  get isRecalled(): boolean {
    return this.recalled !== undefined && this.sent[this.recalled.at] === this.editor.text;
  }

  private add(label: string, attachment: Attachment): void {
    const token = `[#${this.attachments.size + 1} ${label.replace(/[\]\n]/g, " ")}]`;
    this.attachments.set(token, attachment);
    this.editor.insert(token);
  }
}
