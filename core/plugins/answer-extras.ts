import { z } from "zod";
import type { LoadedConfig } from "../config/load-config.ts";
import type { ContextScope } from "../context/provider.ts";
import type { Core } from "../core.ts";
import type { Message } from "../models/model.ts";
import { openModel } from "../models/open-model.ts";
import { redact } from "../redact.ts";

/** Answers what a custom provider's `extras` ask of the core. */
export async function answerExtras(
  name: string,
  params: unknown,
  core: Core,
  scope: ContextScope,
): Promise<unknown> {
  const { workspace, signal, askHost } = scope;
  switch (name) {
    case "roots":
      return workspace.roots;
    case "openFiles":
    case "terminalText":
    case "diagnostics":
      return askHost(`host/${name}`, {});
    case "readUnsaved":
      return askHost("host/readUnsaved", z.object({ path: z.string() }).parse(params));
    case "chat":
      return chat(params, await core.config(workspace), signal);
    case "embed":
      return embed(params, await core.config(workspace), signal);
    default:
      throw new Error(`There is no request "${name}".`);
  }
}

async function chat(params: unknown, config: LoadedConfig, signal: AbortSignal): Promise<string> {
  const given = z
    .object({ messages: z.array(z.object({ role: z.string(), content: z.string() })) })
    .parse(params);
  const said = given.messages.map(({ role, content }) => ({ role, text: redact(content, config.secrets) }));
  const system = said.flatMap(({ role, text }) => (role === "system" ? text : [])).join("\n\n");
  const messages = said
    .filter(({ role }) => role !== "system")
    .map(
      ({ role, text }): Message =>
        role === "assistant" ? { role, vendor: "", parts: [{ type: "text", text }] } : { role: "user", text },
    );

  const model = await openModel(config, undefined, signal);
  for await (const event of model.stream({ system, messages, tools: [] }, signal)) {
    if (event.type === "finish")
      return event.message.parts.map((part) => (part.type === "text" ? part.text : "")).join("");
  }
  throw new Error("The model's stream ended without a finish.");
}

async function embed(params: unknown, config: LoadedConfig, signal: AbortSignal): Promise<number[][]> {
  const { texts } = z.object({ texts: z.array(z.string()) }).parse(params);
  const embedder = await (await import("../models/retrieval/embedder.ts")).openEmbedder(config);
  if (!embedder) throw new Error('No model has the role "embed". Add one to config.yaml.');
  const masked = texts.map((text) => redact(text, config.secrets));
  return (await embedder.embed(masked, "query", signal)).map((vector) => [...vector]);
}
