import { dirname } from "node:path";
import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { LiveConfig } from "../config/live-config.ts";
import { builtInTools, specOf } from "../tools/tools.ts";
import { openModel } from "./open-model.ts";
import { ask, REQUEST, scripted } from "./test/scripted.ts";
import { TextCallScanner } from "./text-call-scanner.ts";

const tools = builtInTools.map(specOf);
const READ = "<read_file>\n<path>a.ts</path>\n<limit>5</limit>\n</read_file>";
const read = { name: "read_file", path: "a.ts", limit: 5 };
const tagged = (content: string) =>
  `<write_to_file>\n<path>a</path>\n<content>\n${content}</content>\n</write_to_file>`;
const qwen = (content: string) =>
  `<function=write_to_file>\n<parameter=path>\na\n</parameter>\n<parameter=content>\n${content}\n</parameter>\n</function>`;
const write = (content: string) => ({ name: "write_to_file", path: "a", content });

function scan(text: string, sizes: number[], readsTags = true) {
  const scanner = new TextCallScanner(tools, readsTags);
  let shown = "";
  for (let at = 0, turn = 0; at < text.length; ) {
    const end = at + (sizes[turn++] ?? 1);
    shown += scanner.push(text.slice(at, end));
    at = end;
  }
  shown += scanner.end();
  const calls = scanner.calls.map(({ name, arguments: json, problem }) =>
    problem ? "refused" : { name, ...JSON.parse(json) },
  );
  return { shown, calls };
}

function expectAtAnyCuts(text: string, shown: string, calls: unknown[], readsTags = true): Promise<void> {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 60 })), (sizes) => {
    expect(scan(text, sizes, readsTags)).toEqual({ shown, calls });
  });
  return fc.assert(property, { seed: 1, numRuns: 30 });
}

test.each<[string, string, string, unknown[]]>([
  ["between text", `a <b> c\n${READ}\nDone <re`, "a <b> c\nDone <re", [read]],
  ["twice", `${READ}\n${READ}`, "", [read, read]],
  ["with CRLF", READ.replaceAll("\n", "\r\n"), "", [read]],
  ["in a code block", `\`\`\`xml\n${READ}\n\`\`\``, `\`\`\`xml\n${READ}\n\`\`\``, []],
  ["that is only named", "Use <read_file> for that.", "Use <read_file> for that.", []],
  ["with an invented result", `${READ}\n<tool_result name="x">1</tool_result>\n${tagged("x")}`, "", [read]],
  ["with no tag for its argument", "<execute_command>ls</execute_command>", "", ["refused"]],
  ["left open before the next", `${tagged("x").slice(0, -27)}\n${tagged("y")}`, "", ["refused"]],
  [
    "that ends the turn",
    "<attempt_completion>\n<result>\nAll `</result>` ok</result>\n</attempt_completion>",
    "All `</result>` ok",
    [],
  ],
  ["that presents a plan", "<plan_mode_respond>1. Read</plan_mode_respond>", "1. Read", []],
])("a tagged call %s is read rightly, however it is cut", (_, text, shown, calls) =>
  expectAtAnyCuts(text, shown, calls),
);

test.each([
  "```js\nlet a = 1 < 2;\n```\n",
  "```\nan open fence\n",
  "<svg><path>x</path></svg>\n<content>y</content>\n<path>z</path>\n",
  "only <content> opens, &amp; stays\n",
  `An example:\n${tagged("inner\n")}\n${READ}\n${qwen("inner")}\n`,
  "the end alone: </content>\n</write_to_file>\nand more\n",
  "\n\n  123  \n\n",
  "123",
])("a file that holds %j is written as it is", async (content) => {
  await expectAtAnyCuts(`${tagged(content)}\n${tagged("b")}\n${READ}`, "", [
    write(content),
    write("b"),
    read,
  ]);
  for (const readsTags of [true, false]) {
    const text = `Now:\n<tool_call>\n${qwen(content)}\n</tool_call>\n${qwen("b")}`;
    await expectAtAnyCuts(text, "Now:\n", [write(content), write("b")], readsTags);
  }
});

test("a call that is cut off at any point never runs", () => {
  for (const text of [tagged(`one\n${tagged("two\n")}\nthree\n`), qwen(`one\n${qwen("two")}\nthree`)]) {
    for (let end = 1; end < text.length; end++)
      expect(scan(text.slice(0, end), [end]).calls.filter((call) => call !== "refused")).toEqual([]);
  }
});

test("tags are plain text to a model with native calls", () => expectAtAnyCuts(READ, READ, [], false));

test("the words that end a turn are shown as they arrive", () => {
  expect(new TextCallScanner(tools, true).push("<attempt_completion>\n<result>\nIt wor")).toBe("It wor");
});

test.each<[object, boolean]>([
  [{}, false],
  [{ capabilities: [] }, false],
  [{ capabilities: ["tool_use"] }, false],
  [{ capabilities: ["image_input"] }, true],
  [{ capabilities: ["image_input"], toolFormat: "native" }, false],
  [{ toolFormat: "text" }, true],
])("with %j the text format is used: %s", async (settings, usesText) => {
  const { model, server } = await scripted(["Hi"], () => settings);
  await ask(model);
  expect(server.requests[0]?.body.tools === undefined).toBe(usesText);
});

test("a server that says the model has no tools gets the text format from then on", async () => {
  const refusal = { status: 400, body: { error: { message: "library/gemma:2b does not support tools" } } };
  const { model, server } = await scripted([refusal, READ, "Done."]);
  expect((await ask(model, { ...REQUEST, tools })).calls).toMatchObject([{ name: "read_file" }]);
  await ask(model);
  expect(server.requests.map(({ body }) => "tools" in body)).toEqual([true, false, false]);
});

test("a refusal of tools is remembered in later turns, until the config changes", async () => {
  const refusal = { status: 400, body: { error: { message: "tools param requires --jinja flag" } } };
  const { loaded, server } = await scripted([refusal, "One.", "Two.", "Three."]);
  const home = dirname(loaded.path);
  const live = new LiveConfig(
    () => ({ home, workspaceRoot: home }),
    () => {},
  );
  onTestFinished(() => live.close());
  const turn = async () => ask(await openModel(await live.get()));

  await turn();
  await turn();
  await Bun.write(loaded.path, `# Changed.\n${await Bun.file(loaded.path).text()}`);
  await turn();
  expect(server.requests.map(({ body }) => "tools" in body)).toEqual([true, false, false, true]);
});

test("attempt_completion as a native call becomes the plain reply", async () => {
  const { model } = await scripted([{ calls: [{ name: "attempt_completion", args: { result: "Fixed." } }] }]);
  const { text, finish } = await ask(model);
  expect(text).toBe("Fixed.");
  expect(finish.message.parts).toEqual([{ type: "text", text: "Fixed." }]);
});
