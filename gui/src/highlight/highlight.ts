import { languages } from "./languages.ts";
import type { Job, Token } from "./worker.ts";
import HighlightWorker from "./worker.ts?worker&inline";

// Compiling a grammar takes hundreds of milliseconds, which the page's own thread cannot spare.
const worker = new HighlightWorker();
const loaded = new Set<string>();
let queue: Promise<unknown> = Promise.resolve();

async function run(code: string, language: string): Promise<Token[][] | undefined> {
  const grammars = loaded.has(language) ? undefined : (await languages[language]?.load())?.default;
  loaded.add(language);
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.postMessage({ code, language, grammars } satisfies Job);
  });
}

/** Jobs run in turn. One that is no longer wanted when its turn comes is skipped. */
export function highlight(
  code: string,
  language: string,
  signal: AbortSignal,
): Promise<Token[][] | undefined> {
  const job = queue.then(() => (signal.aborted ? undefined : run(code, language)));
  queue = job.catch(() => {});
  return job;
}
