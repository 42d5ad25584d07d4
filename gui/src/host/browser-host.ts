import type { ToGui } from "../../../protocol/gui-messages.ts";
import type { Host } from "./host.ts";

const TOKEN_KEY = "axle.token";
const STATE_KEY = "axle.state";
const FIRST_RETRY_MS = 250;
const SLOWEST_RETRY_MS = 2000;

type StorageName = "sessionStorage" | "localStorage";

// Storage may be full, or switched off. The page then works on, and forgets at a reload.
function recall(storage: StorageName, key: string): string | undefined {
  try {
    return window[storage].getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

function keep(storage: StorageName, key: string, value: string): void {
  try {
    window[storage].setItem(key, value);
  } catch (error) {
    console.warn(`The browser did not store ${key}.`, error);
  }
}

/** Moves the token out of the address, where it would reach bookmarks and shared screens. */
function takeToken(): string | undefined {
  const token = new URLSearchParams(location.search).get("token") ?? undefined;
  if (token) keep("localStorage", TOKEN_KEY, token);
  if (token === recall("localStorage", TOKEN_KEY)) history.replaceState(null, "", location.pathname);
  return token;
}

function download(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Does for a browser tab what an editor does for its webview, over the WebSocket of `axle web`. */
export function browserHost(): Host {
  const givenToken = takeToken();
  let tell = (_message: ToGui): void => {};
  let socket: WebSocket | undefined;
  let retryMs = FIRST_RETRY_MS;

  function connect(): void {
    const address = new URL("ws", location.href.replace(/^http/, "ws"));
    // Read anew each time: a restarted `axle web` opens a tab that leaves its token for the older ones.
    address.searchParams.set("token", recall("localStorage", TOKEN_KEY) ?? givenToken ?? "");

    socket = new WebSocket(address);
    socket.onopen = () => {
      retryMs = FIRST_RETRY_MS;
      // Each tab has its own state. A new tab starts from the latest of any.
      const state = recall("sessionStorage", STATE_KEY) ?? recall("localStorage", STATE_KEY);
      tell({ type: "connected", workspaceRoots: [], state });
    };
    socket.onmessage = ({ data }) => tell({ type: "rpc", message: JSON.parse(data) });
    socket.onclose = () => {
      const reason = 'If "axle web" has stopped, start it again and open the address that it prints.';
      tell({ type: "disconnected", reason, final: false });
      setTimeout(connect, retryMs);
      retryMs = Math.min(2 * retryMs, SLOWEST_RETRY_MS);
    };
  }

  return {
    isEditor: false,
    listen(listener) {
      tell = listener;
    },
    post(message) {
      switch (message.type) {
        case "ready":
          return connect();
        case "rpc":
          if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message.message));
          return;
        case "saveState":
          keep("sessionStorage", STATE_KEY, message.state);
          return keep("localStorage", STATE_KEY, message.state);
        case "openLink":
          return void window.open(message.url, "_blank", "noopener,noreferrer");
        case "copy":
          return void navigator.clipboard.writeText(message.text).catch(console.warn);
        case "saveFile":
          return download(message.name, message.text);
        case "restartCore":
          return location.reload();
      }
    },
  };
}
