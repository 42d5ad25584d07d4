import type { ContextProviderInfo } from "../../protocol/methods/context.ts";
import type { PromptInfo } from "../../protocol/methods/prompts.ts";
import type { App } from "./app.ts";
import { isImageName, workspaceImage } from "./images.ts";
import type { Option } from "./panel.ts";
import { commandIn, slashCommands } from "./slash-commands.ts";
import { visible } from "./text/line.ts";

interface Completion {
  /** Takes the place of what was typed, from the `@` or `/` to the caret. */
  text: string;
  /** Enter sends it at once. */
  isWhole?: boolean;
  attaches?: { provider: string; input?: string };
}

/** `@provider:any text`, or `@word`. An address such as a@b.c is neither. */
const MENTION = /(?<=^|[\s(])@(?:([\w-]+):([^@\n]{0,500})|([^\s@]{0,200}))$/;

/** What could complete the `@` or `/` before the caret. */
export class Suggestions {
  options: Option<Completion>[] = [];
  selected = 0;
  /** Set while the core has yet to answer for what is typed now. */
  pending?: Promise<unknown>;
  private start = 0;
  private typed = "";
  private search?: AbortController;

  constructor(private readonly app: App) {}

  update(): void {
    const before = this.app.screen.composer.beforeCaret;
    if (before === this.typed) return;
    this.typed = before;
    const mention = MENTION.exec(before.slice(-1000));
    const isCommand = /^\/[\w:.-]*$/.test(before);
    if ((!mention && !isCommand) || this.app.draft.isRecalled) {
      this.dismiss();
      return;
    }

    this.search?.abort();
    this.search = new AbortController();
    const { signal } = this.search;
    this.pending = this.app.attempt(async () => {
      try {
        const options = await (mention ? this.mentions(mention, signal) : this.commands(before.slice(1)));
        if (!signal.aborted) Object.assign(this, { options, selected: 0 });
      } catch (error) {
        if (signal.aborted) return;
        this.options = [];
        throw error;
      } finally {
        if (!signal.aborted) this.pending = undefined;
      }
    });
    this.start = mention ? before.length - mention[0].length : 0;
  }

  dismiss(): void {
    this.search?.abort();
    this.options = [];
    this.pending = undefined;
  }

  move(by: number): void {
    this.selected = (this.selected + by + this.options.length) % this.options.length;
  }

  /** Puts the selected one into the draft. */
  accept(): Completion | undefined {
    const { app } = this;
    const completion = this.options[this.selected]?.value;
    if (!completion) return undefined;

    const { attaches } = completion;
    let text = visible(completion.text);
    if (attaches) {
      const source = `${attaches.provider}:${attaches.input}`;
      const names: [string, string] = [text.trimEnd(), visible(`@${attaches.input}`)];
      text = `${app.draft.mention(names, source, () => resolveMention(app, attaches))} `;
    }
    this.dismiss();
    if (text.endsWith(" ")) this.typed = app.screen.composer.beforeCaret.slice(0, this.start) + text;
    app.screen.composer.replaceFrom(this.start, text);
    return completion;
  }

  private async commands(typed: string): Promise<Option<Completion>[]> {
    // A broken config must not hide the terminal's own commands.
    const { prompts } = await this.app.client.request("prompt/list", {}).catch(() => ({ prompts: [] }));
    const own = slashCommands.filter(({ needsTask }) => this.app.view || !needsTask);
    const all: PromptInfo[] = [...own, ...prompts.filter(({ name }) => !commandIn(`/${name}`))];
    return all
      .filter(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()))
      .sort((a, b) => Number(b.name === typed) - Number(a.name === typed))
      .map(({ name, description, hint }) => ({
        label: `/${name}`,
        detail: description,
        value: { text: `/${name} `, isWhole: hint === undefined || name === typed },
      }));
  }

  private async mentions(
    [, name, text, word]: RegExpExecArray,
    signal: AbortSignal,
  ): Promise<Option<Completion>[]> {
    const { client } = this.app;
    const { providers } = await client.request("context/providers", {}, signal);
    const chosen = providers.find((each) => each.name === name && each.kind !== "normal");
    const query = (text ?? word ?? "").trim();
    if (name !== undefined && !chosen) return [];
    if (chosen?.kind === "query") {
      const value = { text: `@${chosen.name} ${query} `, attaches: { provider: chosen.name, input: query } };
      return query === "" ? [] : [{ label: chosen.title, detail: query, value }];
    }

    const searched = chosen ? [chosen] : providers.filter(({ kind, inline }) => kind === "submenu" && inline);
    const found = searched.map(async ({ name: provider }) => {
      const { choices } = await client.request("context/search", { provider, query }, signal);
      return choices.map(({ id, title, description }) => ({
        label: title,
        detail: description,
        value: { text: `@${title} `, attaches: { provider, input: id } },
      }));
    });
    const offered = providers.filter((each) => !chosen && each.name.startsWith(query.toLowerCase()));
    return [...offered.map(offerOf), ...(await Promise.all(found)).flat()];
  }
}

async function resolveMention(app: App, mention: NonNullable<Completion["attaches"]>) {
  const { provider, input = "" } = mention;
  if (provider === "file" && isImageName(input)) return { images: [await workspaceImage(app, input)] };
  return { context: (await app.client.request("context/resolve", mention)).items };
}

function offerOf({ name, description, kind }: ContextProviderInfo): Option<Completion> {
  const value =
    kind === "normal" ? { text: `@${name} `, attaches: { provider: name } } : { text: `@${name}:` };
  return { label: value.text.trimEnd(), detail: description, value };
}
