import { messageOf } from "../../../protocol/errors.ts";
import type { LocalModelProgress } from "../../../protocol/methods/local-models.ts";
import type { WritableStore } from "./store.ts";

/** A model on its way to this machine. That takes many minutes, so it outlasts the screen that started it. */
export interface Download {
  running?: { model: string; progress?: LocalModelProgress; stop(): void };
  error?: string;
}

/** Resolves with whether it was completed. */
export async function download(
  store: WritableStore<Download>,
  model: string,
  work: (signal: AbortSignal) => Promise<unknown>,
): Promise<boolean> {
  const controller = new AbortController();
  store.set({ running: { model, stop: () => controller.abort() } });
  try {
    await work(controller.signal);
    store.set({});
    return true;
  } catch (error) {
    store.set(controller.signal.aborted ? {} : { error: messageOf(error) });
    return false;
  }
}
