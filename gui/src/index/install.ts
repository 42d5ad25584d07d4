import { messageOf } from "../../../protocol/errors.ts";
import type { App } from "../app/app.ts";
import { createStore, type WritableStore } from "../app/store.ts";

interface InstallState {
  /** Present while it runs. */
  stop?(): void;
  error?: string;
}

/** It outlasts the Settings screen. */
const stores = new WeakMap<App, WritableStore<InstallState>>();

export function installStore(app: App): WritableStore<InstallState> {
  if (!stores.has(app)) stores.set(app, createStore<InstallState>({}));
  return stores.get(app) as WritableStore<InstallState>;
}

export async function install(app: App): Promise<void> {
  const store = installStore(app);
  const controller = new AbortController();
  store.set({ stop: () => controller.abort() });
  try {
    await app.client.request("index/installModel", {}, controller.signal);
    store.set({});
    await app.attempt((client) => client.request("index/build", {}));
  } catch (error) {
    store.set(controller.signal.aborted ? {} : { error: messageOf(error) });
  }
}
