import { useEffect, useRef, useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import { useApp } from "./hooks.ts";

/** Work that the user sets off, and whose error shows in place. The next run, or leaving the page, aborts its signal. */
export function useAction<Data>() {
  const app = useApp();
  const [state, setState] = useState<{ busy?: boolean; data?: Data; error?: string }>({});
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function run(work: (client: Client, signal: AbortSignal) => Promise<Data>): Promise<void> {
    running.current?.abort();
    running.current = new AbortController();
    const { signal } = running.current;
    setState(({ data }) => ({ data, busy: true }));
    try {
      const data = await work(app.client, signal);
      if (!signal.aborted) setState({ data });
    } catch (error) {
      if (!signal.aborted) setState({ error: messageOf(error) });
    }
  }

  function clear(): void {
    running.current?.abort();
    setState({});
  }
  return { ...state, run, clear };
}

export type Action<Data> = ReturnType<typeof useAction<Data>>;
