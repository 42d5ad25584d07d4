/** Work that runs off the event loop. See binding/job.h. */
export interface Job<Result> {
  result: Promise<Result>;
  cancel(): void;
}

// After a `require` that failed, the bundle's next one gives an empty module.
let failure: Error | undefined;

/** Call this at first use. Each wrapper declares the `Part` of the addon that it calls. */
export function loadAddon<Part>(): Part {
  if (failure) throw failure;
  try {
    // bun embeds an addon only when it sees `require` with a literal path.
    return require("./build/axle.node");
  } catch (cause) {
    const [reason] = (cause as Error).message.split(". ");
    failure = new Error(
      `Axle could not load its native addon (${reason}). It is unpacked into the temporary folder, which must be writable and allow programs to run. Set BUN_TMPDIR to a folder that does.`,
      { cause },
    );
    throw failure;
  }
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
