import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ask, REQUEST, scripted } from "./test/scripted.ts";
import { TextCallScanner } from "./text-call-scanner.ts";

const tag = (args: object) =>
  `<tool_call>\n${JSON.stringify({ name: "read_file", arguments: args })}\n</tool_call>`;
const CALL = tag({ path: "a" });
const ARGS = '{"path":"a"}';

function expectAtAnyCuts(text: string, shown: string, args: string[]): Promise<void> {
  const property = fc.property(fc.array(fc.integer({ min: 1, max: 40 })), (sizes) => {
    const scanner = new TextCallScanner();
    let seen = "";
    for (let at = 0, turn = 0; at < text.length; ) {
      const end = at + (sizes[turn++] ?? 1);
      seen += scanner.push(text.slice(at, end));
      at = end;
    }
    expect(seen + scanner.end()).toBe(shown);
    expect(scanner.calls).toEqual(args.map((written) => ({ name: "read_file", arguments: written })));
  });
  return fc.assert(property, { seed: 1, numRuns: 50 });
}

test.each<[string, string, string, string[]]>([
  ["between text", `a < b\n${CALL}\nDone <`, "a < b\nDone <", [ARGS]],
  ["twice", `${CALL}\n${CALL}`, "", [ARGS, ARGS]],
  ["after code", `\`\`\`ts\n\`\n\`\`\`\nSee \`a\`: ${CALL}`, "```ts\n`\n```\nSee `a`: ", [ARGS]],
  ["with no closing tag", CALL.replace("</tool_call>", ""), "", [ARGS]],
  ["that holds the closing tag", tag({ a: '"</tool_call>```' }), "", ['{"a":"\\"</tool_call>```"}']],
  [
    "with broken JSON",
    '<tool_call>{"name":"read_file","arguments":{"a</tool_call>',
    "",
    ['{"name":"read_file","arguments":{"a'],
  ],
])("a call %s is taken out of the text, however it is cut", (_, text, shown, args) => {
  return expectAtAnyCuts(text, shown, args);
});

test.each([
  `\`\`\`xml\n${CALL}\n\`\`\``,
  `~~~\n${CALL}\n~~~`,
  `\`\`\`\`\n\`\`\`\n${CALL}\n\`\`\`\n\`\`\`\``,
  `- \`\`\`\n\n  ${CALL}\n  \`\`\``,
  `Write \`${CALL}\` to call.`,
  `Write \`\` \` ${CALL}\`\`.`,
  `Like so:\n\n    ${CALL}`,
  `> ${CALL}`,
  "The <tool_call> tag, or <tool_call>{}</tool_call>, or <tool_call>",
])("a call that is only quoted stays text: %j", (text) => {
  return expectAtAnyCuts(text, text, []);
});

test("a written call becomes a real one, and an attempt that was cut leaves no trace", async () => {
  const { model } = await scripted([{ text: `${CALL} \`\`\``, cut: true }, `Looking.\n${CALL}`]);
  const { text, finish } = await ask(model);
  expect(text).toBe("Looking.\n");
  expect(finish.message.parts).toEqual([
    { type: "text", text },
    { type: "tool-call", id: expect.stringMatching(/^\w{9}$/), name: "read_file", arguments: ARGS },
  ]);
});

test("a call that is both written and native runs once", async () => {
  const { model } = await scripted([{ text: CALL, calls: [{ name: "read_file", args: '{ "path": "a" }' }] }]);
  expect((await ask(model)).calls).toHaveLength(1);
});

test("a call in the model's thoughts, or in a chat with no tools, does not run", async () => {
  const { model } = await scripted([`<think>${CALL}</think>No.`, CALL]);
  expect(await ask(model)).toMatchObject({ reasoning: CALL, text: "No.", calls: [] });
  expect(await ask(model, { ...REQUEST, tools: [] })).toMatchObject({ text: CALL, calls: [] });
});
