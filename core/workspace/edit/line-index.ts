/** A text with LF line ends, prepared for matching by lines. */
export interface LineIndex {
  /** Without their ends. After a final line end comes an empty one. */
  lines: string[];
  /** Where each line starts. */
  starts: number[];
  /** The indices of the lines that are not blank. */
  filled: number[];
  /** For each of `filled`, its `keyOf`. */
  keys: string[];
}

export function indexLines(text: string): LineIndex {
  const index: LineIndex = { lines: text.split("\n"), starts: [], filled: [], keys: [] };
  let at = 0;
  for (const [number, line] of index.lines.entries()) {
    index.starts.push(at);
    at += line.length + 1;

    const key = keyOf(line);
    if (key === "") continue;
    index.filled.push(number);
    index.keys.push(key);
  }
  return index;
}

/** What is left of a line when its spacing is set aside. */
export function keyOf(line: string): string {
  return line.trim().replace(/[ \t]{2,}|\t/g, " ");
}

/** The index of the line that holds an offset. */
export function lineAt({ starts }: LineIndex, offset: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Every place where `wanted` starts in `items`, overlapping ones too. Knuth-Morris-Pratt, so linear. */
export function* placesOf(items: ArrayLike<string>, wanted: ArrayLike<string>): Generator<number> {
  if (wanted.length === 0) return;

  const fallback = new Int32Array(wanted.length);
  for (let at = 1, matched = 0; at < wanted.length; at++) {
    while (matched > 0 && wanted[at] !== wanted[matched]) matched = fallback[matched - 1] ?? 0;
    if (wanted[at] === wanted[matched]) matched++;
    fallback[at] = matched;
  }

  for (let at = 0, matched = 0; at < items.length; at++) {
    while (matched > 0 && items[at] !== wanted[matched]) matched = fallback[matched - 1] ?? 0;
    if (items[at] === wanted[matched]) matched++;
    if (matched === wanted.length) {
      yield at - matched + 1;
      matched = fallback[matched - 1] ?? 0;
    }
  }
}

/** Every place where `wanted` starts in `text`. */
export function* occurrences(text: string, wanted: string): Generator<number> {
  // The built-in search is far quicker, but on repetitive text it costs the product of the lengths.
  const probe = wanted.slice(0, 32);
  let budget = text.length * 4;

  for (let at = text.indexOf(probe); at >= 0 && probe !== ""; at = text.indexOf(probe, at + 1)) {
    budget -= wanted.length;
    if (budget < 0) {
      for (const place of placesOf(text.slice(at), wanted)) yield at + place;
      return;
    }
    if (text.startsWith(wanted, at)) yield at;
  }
}
