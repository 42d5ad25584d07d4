/** Where `tag` starts in `text`, whole or cut off by the end of the text. The text's length when it does not. */
export function tagStart(text: string, tag: string): number {
  const whole = text.indexOf(tag);
  if (whole >= 0) return whole;
  const last = text.lastIndexOf("<");
  return last >= 0 && tag.startsWith(text.slice(last)) ? last : text.length;
}
