import type { App } from "../app/app.ts";
import { download } from "../app/download.ts";

export function pull(app: App, model: string): Promise<boolean> {
  const store = app.downloads.chat;
  return download(store, model, (signal) => {
    const stopListening = app.client.on("localModel/progress", (progress) => {
      const { running } = store.get();
      if (running) store.set({ running: { ...running, progress } });
    });
    return app.client.request("localModel/pull", { model }, signal).finally(stopListening);
  });
}
