import { loadFromHome } from "./load-from-home.ts";

/** Work that runs off the event loop. See binding/job.h. */
export interface Job<Result> {
  result: Promise<Result>;
  cancel(): void;
}

function open(): unknown {
  try {
    // bun embeds an addon only when it sees `require` with a literal path.
    return require("./build/axle.node");
  } catch (failure) {
    return loadFromHome(failure, /^axle-\w+\.node$/, "native addon", (path) => {
      const loaded = { exports: {} };
      process.dlopen(loaded, path);
      return loaded.exports;
    });
  }
}

// One attempt only: after a `require` that failed, the bundle's next one gives an empty module.
let outcome: { addon: unknown } | { failure: unknown } | undefined;

/** Call this at first use. Each wrapper declares the `Part` of the addon that it calls. */
export function loadAddon<Part>(): Part {
  try {
    outcome ??= { addon: open() };
  } catch (failure) {
    outcome = { failure };
  }
  if ("failure" in outcome) throw outcome.failure;
  return outcome.addon as Part;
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
