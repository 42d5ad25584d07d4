import { onTestFinished } from "vitest";
import { type Script, startScriptedModel } from "../../../scripts/testing/scripted-model.ts";
import { tempFolder } from "../../../scripts/testing/temp-folder.ts";
import { loadConfig } from "../../config/load-config.ts";
import type { Finish, Model, ModelEvent, ModelRequest } from "../model.ts";
import { openModel } from "../open-model.ts";

export const KEY = "sk-test-0123456789abcdef";

export const REQUEST: ModelRequest = {
  system: "Be brief.",
  messages: [{ role: "user", text: "Hello" }],
  tools: [{ name: "read_file", description: "Read a file.", parameters: { type: "object" } }],
};

export function configWith(...models: object[]) {
  const home = tempFolder({ "config.yaml": Bun.YAML.stringify({ models }, null, 2) });
  return loadConfig({ home, workspaceRoot: home });
}

export async function scripted(script: Script, settings: (url: string) => object = () => ({})) {
  const server = await startScriptedModel(script);
  onTestFinished(() => server.close());
  const base = { name: "Test", provider: "openai", model: "m", apiBase: server.url, apiKey: KEY };
  const loaded = await configWith({ ...base, ...settings(server.url) });
  return { server, loaded, model: await openModel(loaded) };
}

export async function ask(model: Model, request = REQUEST) {
  const events: ModelEvent[] = [];
  for await (const event of model.stream(request, new AbortController().signal)) events.push(event);
  const lastAttempt = events.slice(events.findLastIndex((event) => event.type === "retry") + 1);
  const said = (type: "text" | "reasoning") =>
    lastAttempt.map((event) => (event.type === type ? event.text : "")).join("");
  const finish = events.at(-1) as Finish;
  return {
    finish,
    text: said("text"),
    reasoning: said("reasoning"),
    calls: finish.message.parts.filter((part) => part.type === "tool-call"),
    retries: events.filter((event) => event.type === "retry"),
  };
}

export function delta(fields: object, finish: string | null = null): object {
  return { choices: [{ index: 0, delta: fields, finish_reason: finish }] };
}
