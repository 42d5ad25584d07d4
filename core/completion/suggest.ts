import { UserError } from "../errors.ts";
import type { Fill, FillRequest } from "./models/fill-request.ts";
import { shape } from "./shape/shape.ts";
import type { Site } from "./shape/site.ts";

const MAX_SAID_LENGTH = 4000;
/** The request may have the same time limit. Ours goes first, so that one fault always has one message. */
const HEAD_START_MS = 20;

export interface Patience {
  /** After this long, the whole lines that have arrived are shown. */
  enoughMs: number;
  /** After this long with nothing to show, the model counts as unreachable. */
  giveUpMs: number;
}

/** Asks the model, and hangs up as soon as the suggestion is complete. */
export async function suggest(
  fill: Fill,
  request: FillRequest,
  site: Site,
  { enoughMs, giveUpMs }: Patience,
  signal: AbortSignal,
): Promise<string> {
  const late = new AbortController();
  let said = "";
  const wholeLines = () => shape(said.slice(0, said.lastIndexOf("\n") + 1), site);

  const startedAt = performance.now();
  const timers = [
    setTimeout(() => wholeLines().text && late.abort(), enoughMs),
    setTimeout(() => late.abort(), Math.max(0, giveUpMs - HEAD_START_MS)),
  ];
  try {
    for await (const text of fill(request, AbortSignal.any([signal, late.signal]))) {
      said += text;
      if (said.length > MAX_SAID_LENGTH) return wholeLines().text;
      if (!text.includes("\n")) continue;

      // The start of a line can look like a copy or an end that the whole of it is not.
      const { text: suggestion, complete } = wholeLines();
      if (complete || (suggestion && performance.now() - startedAt > enoughMs)) return suggestion;
    }
    return shape(said, site).text;
  } catch (error) {
    signal.throwIfAborted();
    const { text } = wholeLines();
    if (text) return text;
    throw late.signal.aborted
      ? new UserError("model", `The model did not answer within ${giveUpMs / 1000} s.`)
      : error;
  } finally {
    for (const timer of timers) clearTimeout(timer);
  }
}
