import type { Commands } from "./commands.ts";

const INTERVAL_MS = 20;
/** A flood is thinned to its latest part, as no terminal could draw it and it must not swamp the connection. */
const MAX_PER_UPDATE = 256 * 1024;

/** Sends a command's raw output in batches, and resolves with its exit code. */
export async function watchCommand(
  commands: Commands,
  id: number,
  send: (data: string) => void,
  signal: AbortSignal,
): Promise<number> {
  signal.throwIfAborted();
  let waiting = "";
  let timer: Timer | undefined;

  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    if (waiting) send(waiting.slice(-MAX_PER_UPDATE).toWellFormed());
    waiting = "";
  };
  const stopWatching = commands.watch(id, (data) => {
    waiting += data;
    timer ??= setTimeout(flush, INTERVAL_MS);
  });

  try {
    return await new Promise<number>((resolve, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason));
      commands.exited(id).then(resolve, reject);
    });
  } finally {
    stopWatching();
    flush();
  }
}
