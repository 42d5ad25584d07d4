/** Work that runs off the event loop. See binding/job.h. */
export interface Job<Result> {
  result: Promise<Result>;
  cancel(): void;
}

/** Call this at first use. Each wrapper declares the `Part` of the addon that it calls. */
export function loadAddon<Part>(): Part {
  // bun embeds an addon only when it sees `require` with a literal path.
  return require("./build/axle.node");
}

export async function runJob<Result>(start: () => Job<Result>, signal?: AbortSignal): Promise<Result> {
  signal?.throwIfAborted();
  const { result, cancel } = start();
  signal?.addEventListener("abort", cancel);
  try {
    return await result;
  } finally {
    signal?.removeEventListener("abort", cancel);
    signal?.throwIfAborted();
  }
}
