import { describe, expect, test } from "vitest";
import type { Client } from "../../protocol/client.ts";
import type { Params } from "../../protocol/methods.ts";
import { setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import type { Reply } from "../../scripts/testing/scripted-model.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

type Start = Omit<Params<"inlineEdit/start">, "path"> & { path?: string };

const fenced = (code: string): string => `\`\`\`js\n${code}\n\`\`\``;

/** The least that an editor does. */
async function open(client: Client, params: Start) {
  const { editId } = await client.request("inlineEdit/start", { path: "a.js", ...params });
  const editor = { text: params.text, revision: 0, messages: [] as string[] };
  async function sync(wish: Partial<Params<"inlineEdit/sync">> = {}) {
    const view = await client.request("inlineEdit/sync", {
      editId,
      text: editor.text,
      revision: editor.revision,
      ...wish,
    });
    for (const { start, end, text } of view.edits.toReversed())
      editor.text = editor.text.slice(0, start) + text + editor.text.slice(end);
    editor.revision = view.revision;
    if (view.message) editor.messages.push(view.message);
    return view;
  }
  async function until(isReached: (state: string) => boolean): Promise<void> {
    for (;;) {
      const changed = Promise.withResolvers<void>();
      const stop = client.on("inlineEdit/changed", () => changed.resolve());
      if (isReached((await sync()).state)) return stop();
      await changed.promise;
      stop();
    }
  }
  return { editor, sync, until, written: () => until((state) => state !== "streaming") };
}

async function withModel() {
  let next: Reply = "";
  const setting = await setUp({ script: () => next, files: { ".axleignore": "private/\n" } });
  const client = await setting.serve();
  const start = (reply: Reply, params: Start) => {
    next = reply;
    return open(client, params);
  };
  async function accepted(reply: Reply, params: Start) {
    const edit = await start(reply, params.code ? params : { instruction: "Change it", ...params });
    await edit.written();
    await edit.sync({ decision: "accept" });
    return edit.editor;
  }
  return { ...setting, client, begin: start, accepted };
}

describe("an instruction", () => {
  test("gives code that fits the file, however the model wraps and indents it", async () => {
    const { accepted } = await withModel();
    const text = "if (a) {\r\n\tone();\r\n}";
    const wanted = "if (a) {\r\n\tif (b) {\r\n\t\ttwo();\r\n\t}\r\n}";
    for (const reply of [
      fenced("\tif (b) {\n\t\ttwo();\n\t}"),
      `Here is the code:\n\n${fenced("\nif (b) {\n    two();\n}\n")}\n\nIt checks b.\n${fenced("other()")}`,
      "  if (b) {\r\n    two();\r\n  }\r\n",
    ]) {
      expect((await accepted(reply, { text, startLine: 2, endLine: 2 })).text).toBe(wanted);
    }

    const page = "# Use\n\n```sh\nold\n```\n\nEnd\n";
    const rewritten = page.replace("old", "new");
    expect((await accepted(`\`\`\`md\n${rewritten}\`\`\``, { path: "a.md", text: page })).text).toBe(
      rewritten,
    );
    expect((await accepted(fenced("two();"), { text: "one();\n", startLine: 2 })).text).toBe(
      "one();\ntwo();\n",
    );
    expect((await accepted("```\n```", { text: "a\nb\nc\n", startLine: 2 })).text).toBe("a\nc\n");
    const lazy = fenced("ONE();\ntwo();\n// ... rest unchanged");
    expect((await accepted(lazy, { text: "one();\ntwo();\nthree();\n" })).text).toBe(
      "ONE();\ntwo();\nthree();\n",
    );
  });

  test("changes nothing when the answer is cut off, refused, not code, or unclear about what it leaves out", async () => {
    const { accepted } = await withModel();
    const text = "one();\ntwo();\nthree();\n";
    const failures: [Reply, string][] = [
      [{ text: "```\nONE();\nthree();\n", finish: "length" }, "cut off"],
      [{ text: "```\nONE();\nthree();\n", cut: true }, "Nothing was changed"],
      [{ status: 400, body: { error: { message: "No such model" } } }, "No such model"],
      ["I cannot help with that.", "gave no code"],
      [fenced("ONE();\n// ... existing code ..."), "left code out"],
    ];
    for (const [reply, message] of failures) {
      expect(await accepted(reply, { text })).toMatchObject({
        text,
        messages: [expect.stringContaining(message)],
      });
    }
  });

  test("streams in while the user types, and a reject ends the request and keeps what was typed", async () => {
    const { begin, model } = await withModel();
    const edit = await begin(
      { text: "```\nONE();\n", hang: true },
      { text: "one();\ntwo();\n", instruction: "Shout" },
    );
    await edit.until(() => edit.editor.text.includes("ONE"));
    edit.editor.text = edit.editor.text.replace("two()", "two(mine)");

    expect((await edit.sync({ decision: "reject" })).state).toBe("ended");
    expect(edit.editor.text).toBe("one();\ntwo(mine);\n");
    await model.requests[0]?.closed;
  });

  test("shows the model no secret and no ignored file, and refuses what is out of range", async () => {
    const { accepted, lastSent, model } = await withModel();
    const text = `key = "${TEST_KEY}"\none()\n`;
    const { text: after } = await accepted(fenced('key = "[secret hidden by Axle]"\ntwo()'), { text });
    expect(after).toBe(text.replace("one", "two"));
    expect(lastSent()).not.toContain(TEST_KEY);

    for (const path of ["private/a.js", ".env"])
      await expect(accepted("", { path, text })).rejects.toThrow("does not edit it");
    await expect(accepted("", { text, startLine: 9 })).rejects.toThrow("3 lines");
    await expect(accepted("", { text: "x\n".repeat(5_000_000) })).rejects.toThrow("too many");
    expect(model.requests).toHaveLength(1);
  });
});

test("a code block is merged by rule where it can be, else by the apply model, which sees only its part", async () => {
  const { accepted, model, home, client, lastSent, workspace } = await withModel();
  const entry = (name: string, roles: string[]) => ({
    name,
    provider: "openai",
    model: name,
    apiBase: model.url,
    roles,
  });
  writeFiles(home, {
    "config.yaml": JSON.stringify({ models: [entry("talk", ["chat"]), entry("merge", ["apply"])] }),
  });
  const text = "function a() {\n  one();\n  two();\n  three();\n  four();\n}\n\nfunction b() {}\n";

  expect((await accepted("", { text, code: "// ...\nfunction b(x) {}" })).text).toBe(
    text.replace("b()", "b(x)"),
  );
  expect(model.requests).toHaveLength(0);

  const code = "function a() {\n  // ... existing code ...\n  five();\n}";
  const merged = text.replace("four();", "four();\n  five();");
  expect((await accepted(fenced(merged.split("\n\n")[0] ?? ""), { text, code })).text).toBe(merged);
  expect(model.requests[0]?.body.model).toBe("merge");
  expect(lastSent()).toMatch(/After the passage:\n```\n\nfunction b/);

  expect((await accepted(fenced(code), { text, code })).text).toBe(text);
  expect((await accepted(fenced("function a() {\n  five();\n}"), { text, code })).messages[0]).toContain(
    "drops 3 lines",
  );
  writeFiles(workspace, { "a.js": text });
  expect((await client.request("code/propose", { code, path: "a.js" })).warning).toContain("drops 3 lines");
});
