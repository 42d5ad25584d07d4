import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ask, REQUEST, scripted } from "../test/scripted.ts";

const folder = join(import.meta.dirname, "../../../../shared/data/provider-streams/openai-chat");
const names = existsSync(folder) ? readdirSync(folder) : [];
const linesOf = (name: string) => readFileSync(join(folder, name), "utf8").trim().split("\n");

async function cutStream(lines: string[], seed: number): Promise<Uint8Array[]> {
  const end = seed % 2 ? "\n\n" : "\r\n\r\n";
  const bytes = Buffer.from([...lines, "[DONE]"].map((line) => `data: ${line}${end}`).join(""));
  const cuts = [0, ...(await fc.sample(fc.noBias(fc.nat(bytes.length)), { seed, numRuns: 25 }))].sort(
    (a, b) => a - b,
  );
  return cuts.map((start, index) => bytes.subarray(start, cuts[index + 1]));
}

/** What the recording says, by plain concatenation. None of them has more than one call. */
function plainReading(lines: string[]) {
  const chunks = lines.map((line) => JSON.parse(line));
  const deltas = chunks.map((chunk) => chunk.choices[0]?.delta ?? {});
  const parts = deltas.flatMap(({ content }) => (Array.isArray(content) ? content : [{ text: content }]));
  const functions = deltas.flatMap((delta) => delta.tool_calls ?? []).map((call) => call.function);
  const all = (list: Record<string, string>[], field: string) =>
    list.map((item) => item[field] ?? "").join("");
  const usage = chunks.findLast((chunk) => chunk.usage)?.usage;
  return {
    text: all(parts, "text"),
    reasoning:
      all(deltas, "reasoning") +
      all(deltas, "reasoning_content") +
      all(
        parts.flatMap((part) => part.thinking ?? []),
        "text",
      ),
    calls:
      functions.length > 0 ? [{ name: all(functions, "name"), arguments: all(functions, "arguments") }] : [],
    retries: [],
    finish: {
      tokens: usage && {
        input: usage.prompt_tokens,
        cacheRead: usage.prompt_tokens_details?.cached_tokens ?? 0,
      },
    },
  };
}

describe.skipIf(names.length === 0)("recorded streams (skipped when the recordings are absent)", () => {
  test.each(names)("%s reads the same wherever it is cut", async (name) => {
    const lines = linesOf(name);
    const { model } = await scripted(async (_, seed) => ({
      chunks: await cutStream(lines, seed),
      delayMs: 1,
    }));
    for (let run = 0; run < 3; run++) expect(await ask(model)).toMatchObject(plainReading(lines));
  });

  test("OpenRouter gets its signed thinking back as one block", async () => {
    const lines = linesOf("openrouter-reasoning-tool-call-rubyllm.jsonl");
    const { model, server } = await scripted([{ chunks: await cutStream(lines, 1) }, "Hi"]);
    const { finish, calls, reasoning } = await ask(model);
    const results = calls.map(({ id, name }) => ({
      role: "tool" as const,
      callId: id,
      name,
      text: "",
      failed: false,
    }));
    await ask(model, { ...REQUEST, messages: [finish.message, ...results] });

    const signature = /"signature":"([^"]+)"/.exec(lines.join())?.[1];
    expect(server.requests[1]?.body.messages[1]?.reasoning_details).toMatchObject([
      { text: reasoning, signature },
    ]);
    expect(finish.cost).toBe(0.001156);
  });
});
