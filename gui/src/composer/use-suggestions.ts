import { useEffect, useState } from "react";
import { messageOf } from "../../../protocol/errors.ts";
import type { ContextChoice, ContextProviderInfo } from "../../../protocol/methods/context.ts";
import { useApp, useAppState, useClient, useRequest } from "../app/hooks.ts";
import { NEW_TASK } from "../app/state.ts";
import { addContext } from "./attachments.ts";
import { slashCommands } from "./slash-commands.ts";

export interface Suggestion {
  key: string;
  title: string;
  description?: string;
  /** Takes the place of what was typed, from the `@` or `/` to the caret. */
  text: string;
  run?(): unknown;
}

export interface Suggestions {
  /** Where the `@` or `/` is. */
  start: number;
  list: Suggestion[];
  /** The core has yet to answer for what is typed now. */
  isPending: boolean;
  /** Shown when the list is empty. */
  note?: string;
}

type Found = { provider: string; choice: ContextChoice }[];

/** `@word`, or `@provider:any text`. An address such as a@b.c is neither. */
const MENTION = /(?<=^|[\s(])@(?:([\w-]+):([^@\n]{0,500})|([^\s@]{0,200}))$/;

function useSearch(providers: ContextProviderInfo[], query: string) {
  const client = useClient();
  const names = providers.map(({ name }) => name).join();
  const key = `${names}:${query}`;
  const [result, setResult] = useState<{ key?: string; names?: string; found: Found; error?: string }>({
    found: [],
  });

  useEffect(() => {
    if (names === "") return;
    const controller = new AbortController();
    const { signal } = controller;
    const searches = names.split(",").map(async (provider) => {
      const { choices } = await client.request("context/search", { provider, query }, signal);
      return choices.map((choice) => ({ provider, choice }));
    });
    Promise.all(searches).then(
      (found) => signal.aborted || setResult({ key, names, found: found.flat() }),
      (error) => signal.aborted || setResult({ key, names, found: [], error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [client, names, query, key]);

  const { found, error } = result.names === names ? result : { found: [], error: undefined };
  return { found, error, isPending: names !== "" && result.key !== key };
}

/** What could complete the text before the caret. */
export function useSuggestions(before: string): Suggestions | undefined {
  const app = useApp();
  const taskId = useAppState((state) => state.taskId);
  const { data, reload } = useRequest("context/providers", {});
  const providers = data?.providers ?? [];

  const match = MENTION.exec(before.slice(-1000));
  const chosen = providers.find(({ name, kind }) => name === match?.[1] && kind !== "normal");
  const isMention = match !== null && (chosen !== undefined || match[3] !== undefined);
  const query = match?.[2] ?? match?.[3] ?? "";
  const searched = providers.filter(
    (each) => isMention && each.kind === "submenu" && (chosen ? each === chosen : each.inline),
  );
  const { found, error, isPending } = useSearch(searched, query);

  // Which providers are on offer depends on the config and on the editors that are connected.
  useEffect(() => {
    if (isMention) reload();
  }, [isMention, reload]);

  const isCommand = /^\/[^\s/]*$/.test(before);
  const { data: supplied, reload: reloadPrompts } = useRequest("prompt/list", {});
  useEffect(() => {
    if (isCommand) reloadPrompts();
  }, [isCommand, reloadPrompts]);

  if (isCommand) {
    const typed = before.slice(1).toLowerCase();
    const list = slashCommands
      .filter(({ name, needsTask }) => name.startsWith(typed) && (taskId || !needsTask))
      .filter(({ needsEditor }) => app.host.isEditor || !needsEditor)
      .map(({ name, description, run }) => ({
        key: name,
        title: `/${name}`,
        description,
        text: "",
        run: () => run(app),
      }));
    const prompts = (supplied?.prompts ?? [])
      .filter(({ name }) => name.toLowerCase().startsWith(typed))
      .filter(({ name }) => !slashCommands.some((own) => own.name === name.toLowerCase()))
      .map(({ name, description }) => ({ key: name, title: `/${name}`, description, text: `/${name} ` }));
    return { start: 0, list: [...list, ...prompts], isPending: false };
  }
  if (!isMention) return undefined;

  const attach = (provider: string, input?: string) => () =>
    app.attach(async (client) => {
      const { items } = await client.request("context/resolve", { provider, input });
      addContext(app, items, taskId ?? NEW_TASK);
    });
  const offer = ({ name, title, description, kind }: ContextProviderInfo): Suggestion =>
    kind === "normal"
      ? { key: name, title, description, text: `@${name} `, run: attach(name) }
      : { key: name, title: `${title}…`, description, text: `@${name}:` };

  const list = [
    ...providers.filter(({ name }) => !chosen && name.startsWith(query.toLowerCase())).map(offer),
    ...found.map(({ provider, choice: { id, title, description } }) => ({
      key: `${provider}:${id}`,
      title,
      description,
      text: `@${title} `,
      run: attach(provider, id),
    })),
  ];
  if (chosen?.kind === "query" && query.trim() !== "") {
    list.push({
      key: chosen.name,
      title: chosen.title,
      description: query,
      text: "",
      run: attach(chosen.name, query.trim()),
    });
  }
  const note =
    chosen?.kind === "query" ? chosen.description : isPending ? "Searching…" : "Nothing has that name.";
  return { start: before.length - match[0].length, list, isPending, note: error ?? note };
}
