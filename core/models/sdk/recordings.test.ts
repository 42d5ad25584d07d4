import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openModel } from "../open-model.ts";
import { ask, configWith, KEY } from "../test/scripted.ts";
import { serveReplies, WIRES } from "../test/vendor-replies.ts";

type Event = ReturnType<typeof JSON.parse>;
const folder = join(import.meta.dirname, "../../../../shared/data/provider-streams");
const all = (events: Event[], read: (event: Event) => string | false | undefined) =>
  events.map((event) => read(event) || "").join("");
const partsIn = (events: Event[]) => events.flatMap((event) => event.candidates?.[0]?.content?.parts ?? []);

/** What a recording says, by plain concatenation. */
const READINGS = {
  anthropic: (events: Event[]) => ({
    text: all(events, ({ delta }) => delta?.text),
    reasoning: all(events, ({ delta }) => delta?.thinking),
    names: all(events, ({ content_block }) => content_block?.name),
    written: all(events, ({ delta }) => delta?.partial_json),
    output: events.findLast(({ usage }) => usage).usage.output_tokens,
  }),
  bedrock: (events: Event[]) => ({
    text: all(events, (event) => event.contentBlockDelta?.delta.text),
    reasoning: all(events, (event) => event.contentBlockDelta?.delta.reasoningContent?.text),
    names: all(events, (event) => event.contentBlockStart?.start.toolUse?.name),
    written: all(events, (event) => event.contentBlockDelta?.delta.toolUse?.input),
    output: events.find(({ metadata }) => metadata).metadata.usage.outputTokens,
  }),
  "openai-responses": (events: Event[]) => ({
    text: all(events, ({ type, delta }) => type === "response.output_text.delta" && delta),
    reasoning: all(events, ({ type, delta }) => type.startsWith("response.reasoning") && delta),
    names: all(events, ({ type, item }) => type === "response.output_item.done" && item.name),
    written: all(events, ({ type, item }) => type === "response.output_item.done" && item.arguments),
    output: events.at(-1).response.usage.output_tokens,
  }),
  gemini: (events: Event[]) => ({
    text: all(partsIn(events), ({ thought, text }) => !thought && text),
    reasoning: all(partsIn(events), ({ thought, text }) => thought && text),
    names: all(partsIn(events), ({ functionCall }) => functionCall?.name),
    values: all(
      partsIn(events),
      ({ functionCall: call }) =>
        Object.values(call?.args ?? {}).join("") + all(call?.partialArgs ?? [], (piece) => piece.stringValue),
    ),
    output: events.at(-1).usageMetadata.totalTokenCount - events.at(-1).usageMetadata.promptTokenCount,
  }),
};

const recordings = (Object.keys(READINGS) as (keyof typeof READINGS)[]).flatMap((wire) =>
  existsSync(folder) ? readdirSync(join(folder, wire)).map((name) => [wire, name] as const) : [],
);

describe.skipIf(recordings.length === 0)("recorded streams (skipped when the recordings are absent)", () => {
  test.each(recordings)("%s/%s reads the same wherever it is cut", async (wire, name) => {
    const events = readFileSync(join(folder, wire, name), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const { url } = serveReplies(wire, [events, events, events]);
    const model = await openModel(await configWith({ ...WIRES[wire], name: "m", apiBase: url, apiKey: KEY }));

    for (let run = 0; run < 3; run++) {
      if (name.includes("error")) {
        await expect(ask(model)).rejects.toThrow(/You exceeded your current quota.*Add credit/);
        continue;
      }
      const { text, reasoning, calls, finish, retries } = await ask(model);
      expect(retries).toEqual([]);
      expect({
        text,
        reasoning,
        names: all(calls, (call) => call.name),
        written: all(calls, (call) => call.arguments !== "{}" && call.arguments),
        values: all(calls, (call) => Object.values(JSON.parse(call.arguments)).join("")),
        output: finish.tokens?.output,
      }).toMatchObject(READINGS[wire](events));
      expect(all(finish.message.parts, (part) => part.type === "text" && part.text)).toBe(text);
    }
  });
});
