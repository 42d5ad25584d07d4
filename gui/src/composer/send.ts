import type { Client } from "../../../protocol/client.ts";
import type { Mode } from "../../../protocol/items.ts";
import type { App } from "../app/app.ts";
import { type Draft, EMPTY_DRAFT, NEW_TASK } from "../app/state.ts";

const MAX_PROMPTS = 50;
const MAX_PROMPT_LENGTH = 10_000;
/** A message must fit into one frame of the protocol, which holds 64 MB. */
const MAX_MESSAGE_BYTES = 48 * 1024 * 1024;

export function appendToDraft(app: App, more: Draft, key?: string): void {
  app.editDraft(
    (draft) => ({
      text: [draft.text, more.text].filter(Boolean).join("\n"),
      context: [...draft.context, ...more.context],
      images: [...draft.images, ...more.images],
    }),
    key,
  );
}

/** Changes the open task, and is remembered for the next new one. */
export async function choose(app: App, choice: { mode: Mode } | { model: string }): Promise<boolean> {
  const { taskId } = app.state.get();
  const isMade =
    !taskId || (await app.attempt((client) => client.request("task/update", { taskId, ...choice })));
  if (isMade) app.update(choice);
  return isMade;
}

/** Has the open task go on with no new message. */
export function continueTurn(app: App, taskId: string): void {
  const { permissions } = app.state.get();
  void app.attempt((client) => client.request("turn/continue", { taskId, permissions }));
  app.focusComposer();
}

function inputOf({ text, context, images }: Draft) {
  return {
    text,
    context: context.length > 0 ? context : undefined,
    images: images.length > 0 ? images : undefined,
  };
}

async function startTask(app: App, client: Client, draft: Draft): Promise<void> {
  const { mode, model, permissions } = app.state.get();
  const { taskId } = await client.request("task/create", { mode, model });
  try {
    await client.request("turn/start", { taskId, permissions, ...inputOf(draft) });
  } catch (error) {
    // An empty task would only clutter the history.
    await client.request("task/delete", { taskId }).catch(() => {});
    throw error;
  }

  const { drafts, taskId: nowOpen } = app.state.get();
  if (nowOpen !== undefined) return void (await client.request("task/unsubscribe", { taskId }));
  // The user may already be typing the next message.
  appendToDraft(app, drafts[NEW_TASK] ?? EMPTY_DRAFT, taskId);
  app.editDraft(() => EMPTY_DRAFT, NEW_TASK);
  app.update({ taskId });
}

async function deliver(app: App, client: Client, draft: Draft): Promise<void> {
  if (new Blob([JSON.stringify(draft)]).size > MAX_MESSAGE_BYTES) {
    throw new Error("This message is over 48 MB. Remove some of its text or attachments.");
  }
  const { taskId, permissions } = app.state.get();
  if (!taskId) return startTask(app, client, draft);
  await client.request("turn/start", { taskId, permissions, ...inputOf(draft) });
}

/** An answer is only text, so what is attached follows it as a message. */
async function answer(app: App, client: Client, draft: Draft): Promise<void> {
  const { view } = app.state.get();
  const questionId = view?.questions[0]?.questionId;
  if (!view || !questionId || draft.text.trim() === "") return deliver(app, client, draft);

  if (draft.context.length + draft.images.length > 0) await deliver(app, client, { ...draft, text: "" });
  const { accepted } = await client.request("question/answer", {
    taskId: view.task.id,
    questionId,
    answer: draft.text,
  });
  if (!accepted) await deliver(app, client, { ...EMPTY_DRAFT, text: draft.text });
}

/** Sends to the open task, or starts one. What could not be sent goes back into the draft. */
export async function sendMessage(app: App, draft: Draft, { mayAnswer = false } = {}): Promise<void> {
  const { taskId = NEW_TASK, prompts } = app.state.get();
  const isKept = draft.text.trim() !== "" && draft.text.length <= MAX_PROMPT_LENGTH;
  app.update({
    sending: true,
    error: undefined,
    prompts: isKept ? [...new Set([draft.text, ...prompts])].slice(0, MAX_PROMPTS) : prompts,
  });

  const isSent = await app.attempt((client) => (mayAnswer ? answer : deliver)(app, client, draft));
  if (!isSent) appendToDraft(app, draft, taskId);
  app.update({ sending: false });
}
