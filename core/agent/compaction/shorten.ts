import type { Message, UserMessage } from "../../models/model.ts";
import { bytesOf, IMAGE_SIZE, sizeOf, totalSize } from "./size.ts";

const STALE = "[Old output, removed to save room. Make the call again if you need it.]";
/** A shorter result says what happened, and costs little more than the line that would replace it. */
const WORTH_REMOVING = 300;
const LEADING_NEWS = /^<news>\n.*?\n<\/news>\n*/s;

/** The start and the end of a text, in about `size` bytes. */
export function clipped(text: string, size: number): string {
  const bytes = bytesOf(text);
  if (bytes <= size) return text;
  const kept = Math.floor((Math.max(size - 60, 0) / bytes) * text.length);
  const head = Math.ceil(kept * 0.6);
  const cut = `\n[${text.length - kept} characters left out to fit the window]\n`;
  return (text.slice(0, head) + cut + text.slice(text.length - (kept - head))).toWellFormed();
}

export function withoutOutput(message: Message): Message {
  if (message.role !== "tool" || sizeOf(message) <= WORTH_REMOVING) return message;
  const { images: _, ...rest } = message;
  return { ...rest, text: STALE };
}

/** Cuts the largest results and attachments until the messages take `size`, or nothing more may be cut. */
export function fitted(messages: readonly Message[], size: number): Message[] {
  let result = [...messages];
  for (let each = size; totalSize(result) > size && each > WORTH_REMOVING; each *= 0.8)
    result = messages.map((message) => shortened(message, each));
  return result;
}

/** What the user attached to a message, without Axle's news before it and their own words after it. */
export function attachmentsOf({ text, requests }: UserMessage): string {
  const typed = requests?.at(-1) ?? "";
  return text.slice(0, text.length - typed.length).replace(LEADING_NEWS, "");
}

function shortened(message: Message, size: number): Message {
  if (message.role === "assistant" || sizeOf(message) <= size) return message;

  const { images: all = [], ...rest } = message;
  const images = all.slice(0, Math.floor(size / IMAGE_SIZE));
  const kept = images.length > 0 ? { ...rest, images } : rest;
  const lost = images.length < all.length ? "[An image is left out to fit the window.]\n" : "";
  const forText = size - images.length * IMAGE_SIZE;
  if (message.role === "tool") return { ...kept, text: lost + clipped(message.text, forText) };
  if (message.summary) return message;

  const news = LEADING_NEWS.exec(message.text)?.[0] ?? "";
  const attached = clipped(attachmentsOf(message), forText);
  const text = news + lost + attached + (message.requests?.at(-1) ?? "");
  return text === message.text ? message : { ...kept, text };
}
