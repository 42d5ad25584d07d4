import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { axleHome } from "../../config/home.ts";
import type { ModelConfig } from "../../config/schema.ts";
import { UserError } from "../../errors.ts";
import { configuredWindow, IMAGE_LEFT_OUT } from "../abilities.ts";
import type { AssistantMessage, Message } from "../model.ts";
import type { Provider, ProviderContext } from "../providers.ts";
import { checkModelFile, modelFile, offerOf } from "./catalog.ts";
import { Engine, placeProgram } from "./engine.ts";
import type { ChatItem, Sampling } from "./jobs.ts";
import { hasRuntime, runtimeFolder } from "./runtime.ts";

const CHAT_CONTEXT = 16_384;
const COMPLETION_CONTEXT = 4096;
const COMPLETION_TOKENS = 128;
const IDLE_SECONDS = 300;
/** The library's default is zero, at which small models repeat themselves without end. */
const CHAT_TEMPERATURE = 0.6;

/** A model takes gigabytes and seconds to load, so all tasks of this process share it. */
const engines = new Map<string, Engine>();

/** A GGUF file, run in a child process. */
export const localModel: Provider = async (config, context) => {
  const contextLength = configuredWindow(config) ?? CHAT_CONTEXT;
  const engine = await engineFor(config, context, "chat", contextLength);
  const sampling = { temperature: CHAT_TEMPERATURE, ...samplingOf(config) };

  return {
    name: config.name,
    contextLength,
    nativeTools: false,
    async *stream({ system, messages, tools }, signal) {
      if (tools.length > 0)
        throw new UserError(
          "config",
          `"${config.name}" does not support tools natively. Remove its toolFormat.`,
        );

      const history: ChatItem[] = [
        ...(system ? [{ type: "system" as const, text: system }] : []),
        ...messages.map(itemOf),
      ];
      const said = { reasoning: "", text: "" };
      for await (const event of engine.run({ type: "chat", history, sampling }, signal)) {
        if (event.type !== "done") {
          if (event.type !== "waiting") said[event.type] += event.text;
          yield event;
          continue;
        }
        const { input, output, cutOff } = event;
        const tokens = { input, output, cacheRead: 0, cacheWrite: 0 };
        yield {
          type: "finish",
          message: messageOf(said),
          reason: cutOff ? "length" : "stop",
          tokens,
          cost: 0,
        };
      }
    },
  };
};

export interface LocalCompletion extends Sampling {
  prefix: string;
  /** The text after the gap. A model with no fill-in-the-middle tokens only continues the prefix. */
  suffix?: string;
}

/** Raw text with no chat template, a piece at a time. To stop reading stops the model. */
export async function* completeLocally(
  config: ModelConfig,
  context: ProviderContext,
  { prefix, suffix, ...sampling }: LocalCompletion,
  signal: AbortSignal,
): AsyncGenerator<string> {
  const engine = await engineFor(
    config,
    context,
    "completion",
    configuredWindow(config) ?? COMPLETION_CONTEXT,
  );
  const job = {
    prefix,
    suffix,
    sampling: { maxTokens: COMPLETION_TOKENS, ...samplingOf(config), ...sampling },
  };
  for await (const event of engine.run({ type: "complete", ...job }, signal))
    if (event.type === "text") yield event.text;
}

/** Each `use` has its own process, or a keystroke would wait for a reply and then empty its cache. */
async function engineFor(
  config: ModelConfig,
  { configPath }: ProviderContext,
  use: "chat" | "completion",
  contextLength: number,
): Promise<Engine> {
  const home = axleHome();
  const file = modelFile(home, config.model, dirname(configPath));
  const offer = offerOf(config.model);
  if (!offer) await checkModelFile(file);
  if (!hasRuntime(home) || !existsSync(file)) {
    throw new UserError(
      "config",
      `Model "${config.name}" needs a download first. Set it up under "Built-in model" in the settings, ` +
        `or run: axle model pull ${offer?.id ?? `"${file}"`}`,
    );
  }

  const runtime = runtimeFolder(home);
  const seconds = config.defaultCompletionOptions?.keepAlive ?? IDLE_SECONDS;
  const idleMs = seconds < 0 ? Infinity : Math.min(seconds * 1000, 2 ** 31 - 1);
  const settings = { runtime, program: await placeProgram(runtime), file, contextLength, idleMs };
  const key = JSON.stringify([use, settings]);
  const engine = engines.get(key) ?? new Engine(settings);
  engines.set(key, engine);
  return engine;
}

function samplingOf({ defaultCompletionOptions: options = {} }: ModelConfig): Sampling {
  const { maxTokens, temperature, topP, topK, minP, stop } = options;
  const given = Object.entries({ maxTokens, temperature, topP, topK, minP, stop });
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

function itemOf(message: Message): ChatItem {
  if (message.role === "assistant")
    return {
      type: "model",
      response: message.parts.flatMap((part) => (part.type === "text" ? [part.text] : [])),
    };
  const note = message.images?.length ? `\n${IMAGE_LEFT_OUT}` : "";
  return { type: "user", text: message.text + note };
}

function messageOf(said: { reasoning: string; text: string }): AssistantMessage {
  const parts = (["reasoning", "text"] as const).map((type) => ({ type, text: said[type] }));
  return { role: "assistant", vendor: "local", parts: parts.filter(({ text }) => text !== "") };
}
