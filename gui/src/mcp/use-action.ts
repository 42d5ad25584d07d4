import { useEffect, useRef, useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import { useClient } from "../app/hooks.ts";

/** A request that the user sets off. The next one, or leaving the page, cancels it. */
export function useAction<Data>() {
  const client = useClient();
  const [state, setState] = useState<{ busy?: boolean; data?: Data; error?: string }>({});
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  function run(work: (client: Client, signal: AbortSignal) => Promise<Data>): void {
    running.current?.abort();
    running.current = new AbortController();
    const { signal } = running.current;
    setState(({ data }) => ({ data, busy: true }));
    work(client, signal).then(
      (data) => signal.aborted || setState({ data }),
      (error) => signal.aborted || setState({ error: messageOf(error) }),
    );
  }
  return { ...state, run };
}
