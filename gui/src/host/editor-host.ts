import type { ToHost } from "../../../protocol/gui-messages.ts";
import type { Host } from "./host.ts";

interface Bridge {
  postMessage(message: ToHost): void;
}

declare global {
  interface Window {
    acquireVsCodeApi?(): Bridge;
    axleHost?: Bridge;
  }
}

/** The editor around the page, if there is one. */
export function editorHost(): Host | undefined {
  const bridge = window.acquireVsCodeApi?.() ?? window.axleHost;
  if (!bridge) return undefined;

  return {
    isEditor: true,
    post: (message) => bridge.postMessage(message),
    listen(listener) {
      window.addEventListener("message", ({ data }) => {
        if (typeof data?.type === "string") listener(data);
      });
    },
  };
}
