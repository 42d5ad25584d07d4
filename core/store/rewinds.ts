/** At `seq`, the conversation went back to how it was just before `to`. */
export interface Rewind {
  seq: number;
  to: number;
}

/** The spans of `seq` that rewinds hide, each without its end. A rewind to an earlier rewind takes that one back. */
export function hiddenSpans(rewinds: readonly Rewind[]): [start: number, end: number][] {
  const spans: [number, number][] = [];
  let point = Number.POSITIVE_INFINITY;
  for (const { seq, to } of rewinds.toReversed()) {
    if (seq >= point) continue;
    spans.push([to, seq]);
    point = to;
  }
  return spans;
}
