// The program of a plugin's process. This folder is copied out of the executable, so from elsewhere it takes only types.
import { extrasFor } from "./extras.ts";
import { runHook } from "./hooks.ts";
import { asText, load, registered } from "./load.ts";
import type { Ask, Order, ProviderRequest, Report } from "./messages.d.ts";

const MAX_ANSWER_LENGTH = 8_000_000;

const send = process.send?.bind(process) as (report: Report) => void;
// The channel is ours alone, and a program that the plugin starts must not take itself for bun.
process.send = undefined;
delete process.env.BUN_BE_BUN;

function named<Entry>(entries: Map<string, Entry>, name: string): Entry {
  const entry = entries.get(name);
  if (!entry) throw new Error(`it no longer has "${name}"`);
  return entry;
}

const handlers: Record<string, (params: never, signal: AbortSignal, ask: Ask) => Promise<unknown>> = {
  load,
  hook: runHook,

  async tool({ name, input, taskId }: { name: string; input: never; taskId: string }, signal) {
    const context = { sessionId: taskId, agentId: taskId, conversationId: taskId, signal, emitUpdate() {} };
    return asText(await named(registered.tools, name).execute(input, context));
  },

  async rules() {
    const texts = registered.rules.map(({ content }) =>
      typeof content === "function" ? content() : content,
    );
    return (await Promise.all(texts)).join("\n\n");
  },

  async command({ name, input }: { name: string; input: string }) {
    const answer = await named(registered.commands, name).handler(input);
    return typeof answer === "string" ? { reply: answer } : (answer ?? {});
  },

  items: async ({ name, query, fullInput }: ProviderRequest, signal, ask) =>
    named(registered.providers, name).getContextItems(query, extrasFor(fullInput, ask, signal)),

  choices: async ({ name }: ProviderRequest, signal, ask) =>
    named(registered.providers, name).loadSubmenuItems?.(extrasFor("", ask, signal)) ?? [],
};

const running = new Map<number, AbortController>();
const asked = new Map<number, PromiseWithResolvers<unknown>>();
let lastAskId = 0;

async function answer({ id, name, params }: Extract<Order, { type: "request" }>): Promise<void> {
  const controller = new AbortController();
  const ask: Ask = <Value>(name: string, params: unknown = {}) => {
    const reply = Promise.withResolvers<unknown>();
    asked.set(++lastAskId, reply);
    send({ type: "ask", id, askId: lastAskId, name, params });
    return reply.promise as Promise<Value>;
  };

  running.set(id, controller);
  try {
    const value = (await handlers[name]?.(params as never, controller.signal, ask)) ?? null;
    if (JSON.stringify(value).length > MAX_ANSWER_LENGTH) throw new Error("its answer is over 8 MB");
    send({ type: "answer", id, value });
  } catch (error) {
    send({ type: "answer", id, error: describe(error).slice(0, 2000) });
  } finally {
    running.delete(id);
  }
}

/** Bun reports a syntax error as one or several objects that hold its place. */
function describe(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return describe(error.errors[0]);
  const { message, position } = Object(error) as {
    message?: string;
    position?: { file: string; line: number };
  };
  return `${position?.file ? `${position.file} line ${position.line}: ` : ""}${message ?? String(error)}`;
}

process.on("message", (order: Order) => {
  if (order.type === "request") return void answer(order);
  if (order.type === "cancel") return running.get(order.id)?.abort();

  const reply = asked.get(order.askId);
  asked.delete(order.askId);
  if (order.error === undefined) reply?.resolve(order.value);
  else reply?.reject(new Error(order.error));
});
process.on("disconnect", () => process.exit());
