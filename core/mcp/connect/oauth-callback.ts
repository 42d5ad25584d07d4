import { sameToken } from "../../same-token.ts";

const WAIT_MS = 10 * 60_000;

export interface Callback {
  url: string;
  state: string;
  /** Settles when the browser has come back and `redeem` has used its code, or when nobody came. */
  receive(redeem: (code: string) => Promise<void>): Promise<void>;
  close(): void;
}

/** The page on loopback to which the browser returns after a sign-in. */
export function listenForCode(port = 0): Callback {
  const state = crypto.randomUUID();
  const outcome = Promise.withResolvers<void>();
  let redeem: ((code: string) => Promise<void>) | undefined;

  const server = Bun.serve({
    hostname: "127.0.0.1",
    port,
    idleTimeout: 60,
    async fetch(request) {
      const query = new URL(request.url).searchParams;
      const use = redeem;
      if (!use || !sameToken(query.get("state") ?? "", state)) {
        return new Response("This is not the sign-in that Axle is waiting for.", { status: 400 });
      }
      redeem = undefined;
      try {
        const code = query.get("code");
        if (!code)
          throw new Error(query.get("error_description") ?? query.get("error") ?? "No code came back.");
        await use(code);
        outcome.resolve();
        return new Response("You are signed in. Close this tab and go back to Axle.");
      } catch (error) {
        outcome.reject(error);
        return new Response("The sign-in failed. Axle shows why.", { status: 400 });
      } finally {
        close();
      }
    },
  });

  const timer = setTimeout(() => {
    outcome.reject(new Error("Nobody signed in within ten minutes."));
    close();
  }, WAIT_MS).unref();

  function close(): void {
    clearTimeout(timer);
    redeem = undefined;
    void server.stop();
  }

  return {
    url: `http://127.0.0.1:${server.port}/callback`,
    state,
    close,
    receive(given) {
      redeem = given;
      return outcome.promise;
    },
  };
}
