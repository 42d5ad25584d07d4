import { messageOf } from "../../../protocol/errors.ts";
import type { LocalModelProgress } from "../../../protocol/methods/local-models.ts";
import type { App } from "../app/app.ts";
import { createStore, type WritableStore } from "../app/store.ts";

export interface PullState {
  running?: { model: string; progress?: LocalModelProgress; stop(): void };
  error?: string;
}

/** A download takes many minutes, so it is kept outside the screen that started it. */
const stores = new WeakMap<App, WritableStore<PullState>>();

export function pullStore(app: App): WritableStore<PullState> {
  const store = stores.get(app) ?? createStore<PullState>({});
  stores.set(app, store);
  return store;
}

export async function pull(app: App, model: string): Promise<void> {
  const store = pullStore(app);
  const controller = new AbortController();
  const running = { model, stop: () => controller.abort() };
  let stopListening = () => {};
  try {
    store.set({ running });
    stopListening = app.client.on("localModel/progress", (progress) =>
      store.set({ running: { ...running, progress } }),
    );
    await app.client.request("localModel/pull", { model }, controller.signal);
    store.set({});
  } catch (error) {
    store.set(controller.signal.aborted ? {} : { error: messageOf(error) });
  } finally {
    stopListening();
  }
}
