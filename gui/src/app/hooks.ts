import { createContext, use, useCallback, useEffect, useState } from "react";
import type { Client } from "../../../protocol/client.ts";
import { messageOf } from "../../../protocol/errors.ts";
import type { MethodName, NotificationName, Params, Result } from "../../../protocol/methods.ts";
import type { App } from "./app.ts";
import type { AppState } from "./state.ts";
import { useStore } from "./store.ts";

export const AppContext = createContext<App | undefined>(undefined);

export function useApp(): App {
  const app = use(AppContext);
  if (!app) throw new Error("This component must be inside AppContext.");
  return app;
}

/** Renders again when the selected part changes. `select` must not make a new object. */
export function useAppState<Part>(select: (state: AppState) => Part): Part {
  return useStore(useApp().state, select);
}

/** It is a new one after each reconnection, so an effect that depends on it runs again. */
export function useClient(): Client {
  const client = useAppState((state) => state.client);
  if (!client) throw new Error("This component must not be shown before the first connection.");
  return client;
}

export interface Answer<Data> {
  /** The latest answer. It stays while the next one is on its way. */
  data?: Data;
  error?: string;
  reload(): void;
}

/** Asks the core, and again when the params change, after a reconnection, and at each of `refreshOn`. */
export function useRequest<Name extends MethodName>(
  method: Name,
  params: Params<Name>,
  ...refreshOn: NotificationName[]
): Answer<Result<Name>> {
  const client = useClient();
  const [answer, setAnswer] = useState<{ data?: Result<Name>; error?: string }>({});
  const [round, setRound] = useState(0);
  const reload = useCallback(() => setRound((count) => count + 1), []);
  const paramsJson = JSON.stringify(params);
  const names = refreshOn.join();

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    client.request(method, JSON.parse(paramsJson), signal).then(
      (data) => signal.aborted || setAnswer({ data }),
      (error) => signal.aborted || setAnswer(({ data }) => ({ data, error: messageOf(error) })),
    );
    return () => controller.abort();
  }, [client, method, paramsJson, round]);

  useEffect(() => {
    const stops = names.split(",").map((name) => client.on(name as NotificationName, reload));
    return () => {
      for (const stop of stops) stop();
    };
  }, [client, names, reload]);

  return { ...answer, reload };
}
