import type { App } from "./app.ts";
import { type Option, Panel, type PanelContent } from "./panel.ts";
import { dim, type Line, wrap } from "./text/line.ts";

/** A panel that has the keyboard until it is answered. */
export interface Dialog {
  panel: Panel;
  /** Without a placeholder there is nothing to type. */
  placeholder?: string;
  /** What was typed of a secret. It never enters an editor, so it is never drawn. */
  secret?: string;
  onType?(text: string): void;
  submit(): void;
  cancel(): void;
}

export const paragraph =
  (text: string) =>
  (width: number): Line[] =>
    wrap([dim(text)], width);

function show<Value>(app: App, dialog: Omit<Dialog, "submit" | "cancel">, text = "") {
  const { promise, resolve } = Promise.withResolvers<Value | undefined>();
  const close = (value?: Value): void => {
    if (app.dialog === shown) app.setDialog(undefined);
    resolve(value);
  };
  const shown: Dialog = { ...dialog, submit() {}, cancel: () => close() };
  app.dialog?.cancel();
  app.screen.field.text = text;
  app.setDialog(shown);
  return { shown, close, answer: promise };
}

interface Choosing<Value> extends PanelContent<Value> {
  /** The option to start on. */
  current?: Value;
  /** Typing narrows the options: by their words, or else through this function. */
  search?: true | ((query: string) => Promise<Option<Value>[]>);
}

/** Resolves with nothing when the user backs out, as the others here do. */
export function choose<Value>(app: App, { search, current, ...content }: Choosing<Value>) {
  const all = content.options;
  const panel = new Panel(content);
  panel.selected = Math.max(
    0,
    all.findIndex(({ value }) => current !== undefined && value === current),
  );

  let latest = "";
  let searching: Promise<unknown> = Promise.resolve();
  const narrow = async (query: string): Promise<void> => {
    const matches = ({ label, detail }: Option) =>
      `${label} ${detail ?? ""}`.toLowerCase().includes(query.toLowerCase());
    const found = typeof search === "function" ? await search(query) : all.filter(matches);
    if (query === latest) panel.offer(found);
  };
  const onType = (text: string): void => {
    if (text.trim() === latest) return;
    latest = text.trim();
    searching = app.attempt(() => narrow(latest));
  };

  const { shown, close, answer } = show<Value>(app, {
    panel,
    placeholder: search && "Type to search",
    onType,
  });
  shown.submit = () => {
    if (search) onType(app.screen.field.text);
    void searching.then(() => panel.chosen && close(panel.chosen.value));
  };
  return answer;
}

interface Asking extends Omit<PanelContent<never>, "options"> {
  placeholder?: string;
  initial?: string;
  isSecret?: boolean;
}

export function askText(app: App, { placeholder = "", initial, isSecret, ...content }: Asking) {
  const panel = new Panel({ ...content, options: [] });
  const { shown, close, answer } = show<string>(
    app,
    { panel, placeholder, secret: isSecret ? "" : undefined },
    initial,
  );
  shown.submit = () => close((shown.secret ?? app.screen.field.text).trim());
  return answer;
}

export async function inform(app: App, title: string, body: (width: number) => Line[]): Promise<void> {
  const { shown, close, answer } = show(app, { panel: new Panel({ title, body, options: [] }) });
  shown.submit = close;
  await answer;
}

/** Shows what is being waited for. Backing out cancels it. */
export async function waitFor<Value>(
  app: App,
  title: string,
  work: (signal: AbortSignal) => Promise<Value>,
  progress: () => string = () => "Please wait…",
): Promise<Value | undefined> {
  const controller = new AbortController();
  const panel = new Panel({ title, options: [], footer: (width) => paragraph(progress())(width) });
  const { close, answer } = show<Value>(app, { panel });
  try {
    return await Promise.race([answer, work(controller.signal)]);
  } finally {
    controller.abort();
    close();
  }
}
