import type { Core } from "../../core/core.ts";

/** Time for a reloaded window to come back to its running turn. */
const REJOIN_MS = 30_000;

/**
 * Decides when a core that was started for one client should end. Call the result whenever a client or a turn
 * comes or goes. Other cores keep it alive only while a turn runs; after that they can own the task themselves.
 */
export function idleExit(core: Core, exit: () => void): () => void {
  let timer: Timer | undefined;
  return () => {
    const sessions = [...core.sessions];
    const watched = core.isBusy ? sessions.length > 0 : sessions.some((session) => !session.isLink);
    if (watched) {
      clearTimeout(timer);
      timer = undefined;
    } else if (core.isBusy) {
      timer ??= setTimeout(exit, REJOIN_MS);
    } else {
      exit();
    }
  };
}
