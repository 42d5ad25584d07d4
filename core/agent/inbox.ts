import type { UserInput } from "../../protocol/events.ts";
import type { Item } from "../../protocol/items.ts";
import type { Model } from "../models/model.ts";
import { redact } from "../redact.ts";
import { gitBranch } from "../workspace/git-branch.ts";
import { askEach, type Extension } from "./extension.ts";
import type { History, HistoryRecord } from "./history.ts";
import type { Inbox } from "./loop.ts";
import { branchNews, gatherNews, instructionsNews, type NewsSources } from "./news.ts";
import { systemPrompt } from "./system-prompt.ts";
import type { TaskLog } from "./task-log.ts";
import { userMessage } from "./user-message.ts";

type UserItem = Extract<Item, { type: "user" }>;

interface InboxParts extends NewsSources {
  log: TaskLog;
  history: History;
  secrets: readonly string[];
  extensions: readonly Extension[];
  model(): Promise<Model>;
  signal: AbortSignal;
}

/** All that reaches the model between steps, other than tool results. `first` is the message that began the turn. */
export function createInbox(parts: InboxParts, first: UserInput | undefined): Inbox {
  const { log, history, workspace, secrets, extensions, signal } = parts;
  let hasBegun = false;
  const screened = new Set<UserInput>();
  let opening = first;
  const waitedFromTheStart = new Set(log.view.queue.map(({ messageId }) => messageId));

  const told = (input: UserInput, news: string[]): HistoryRecord => {
    const message = userMessage(input, news);
    const request = input.prompt ?? input.text;
    const requests = request ? [redact(request, secrets)] : undefined;
    return { type: "message", message: { ...message, text: redact(message.text, secrets), requests } };
  };

  const show = ({ text, context, images }: UserInput, records: HistoryRecord[]): void => {
    const item = log.start<UserItem>({ type: "user", text, context, images });
    history.add(records, { type: "item.completed", item });
  };

  const setting = async () => {
    const { instructions } = await parts.model();
    const { mode } = log.view.task;
    const text = instructions?.[mode];
    return { mode, instructions: text && redact(text, secrets) };
  };

  const introduce = async (instructions: string | undefined): Promise<void> => {
    const branch = await gitBranch(workspace.root);
    const guidance = extensions.find((extension) => extension.guidance !== undefined)?.guidance;
    const own = await systemPrompt(workspace, branch, signal, guidance);
    const added = await askEach(extensions, (extension) => extension.instructions?.());
    const forModel = instructionsNews(instructions);
    const text = redact([own, forModel, ...added].filter(Boolean).join("\n\n"), secrets);
    history.add([
      { type: "system", text },
      { type: "told", told: { branch: branchNews(branch), instructions: forModel } },
    ]);
  };

  /** A message that an extension stops the turn for stays in the chat, and never reaches the model. */
  const screen = async (input: UserInput & { messageId?: string }): Promise<void> => {
    screened.add(input);
    signal.throwIfAborted();
    await askEach(extensions, (extension) => extension.beforeMessage?.(input));
    if (!signal.aborted) return;

    show(input, []);
    if (input.messageId) log.emit({ type: "message.dequeued", messageId: input.messageId });
    else opening = undefined;
    signal.throwIfAborted();
  };

  const news = async (notes: string[]): Promise<{ lines: string[]; records: HistoryRecord[] }> => {
    try {
      if (!hasBegun) await askEach(extensions, (extension) => extension.beforeTurn?.());
      hasBegun = true;
      if (history.system === undefined) await introduce((await setting()).instructions);
      for (const input of [...(opening ? [opening] : []), ...log.view.queue]) {
        if (!screened.has(input)) await screen(input);
      }
      const added = (await askEach(extensions, (extension) => extension.news?.())).flat();
      const gathered = await gatherNews(parts, await setting(), history.told, signal);
      const records: HistoryRecord[] =
        gathered.lines.length > 0 ? [{ type: "told", told: gathered.told }] : [];
      if (history.notes.length > 0) records.push({ type: "noted", count: history.notes.length });
      return { lines: [...history.notes, ...gathered.lines, ...added, ...notes], records };
    } catch (error) {
      // However early the turn ends, what the user typed is kept.
      if (opening) show(opening, [told(opening, [])]);
      throw error;
    }
  };

  return {
    hasMessages: () => log.view.queue.length > 0,

    async deliver(notes) {
      const { lines, records } = await news(notes);

      // Messages left in the queue by an earlier turn are older than the one that began this turn.
      const leftOver = log.view.queue.filter(({ messageId }) => waitedFromTheStart.has(messageId));
      const inputs: (UserInput & { messageId?: string })[] = [
        ...leftOver,
        ...(opening ? [opening] : []),
        ...log.view.queue.filter((message) => screened.has(message) && !leftOver.includes(message)),
      ];
      opening = undefined;

      for (const input of inputs) {
        show(input, [...records.splice(0), told(input, lines.splice(0))]);
        if (input.messageId) log.emit({ type: "message.dequeued", messageId: input.messageId });
      }
      // A request that ends with the model's own words would be refused, or taken as text to complete.
      if (history.messages.at(-1)?.role === "assistant")
        lines.push("The user asks you to go on from where you stopped.");
      if (lines.length > 0) history.add([...records, told({ text: "" }, lines)]);
      return inputs.length > 0;
    },
  };
}
