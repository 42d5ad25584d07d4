import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  finishedItems,
  jsonEvents,
  type SettingOptions,
  setUp,
  TEST_KEY,
} from "../../scripts/testing/axle.ts";
import { type FileTree, writeFiles } from "../../scripts/testing/temp-folder.ts";

const call = (name: string, args: object = {}) => ({ calls: [{ name, args }] });

/** A plugin with one tool for each entry, which has that body. */
const withTools = (bodies: Record<string, string>, more = "") => `
  import { createTool } from "@cline/sdk";
  export default { name: "p", manifest: { capabilities: ["tools"] }, setup(api) {
    ${Object.entries(bodies)
      .map(
        ([name, body]) => `api.registerTool(createTool({ name: "${name}", description: "Does ${name}.",
          inputSchema: { type: "object", properties: { n: { type: "number" } } },
          timeoutMs: ${name === "spin" ? 300 : 50_000}, async execute(input: any, context: any) { ${body} } }));`,
      )
      .join("\n")}
  }, ${more} };`;

async function withPlugins(plugins: FileTree, options: SettingOptions) {
  const axle = await setUp(options);
  writeFiles(join(axle.home, "plugins"), plugins);
  const turn = async (...flags: string[]) => {
    // With no PATH there is no Node.
    const { code, stdout } = await axle.run(["run", "--json", ...flags, "go"], { env: { PATH: "" } });
    const items = finishedItems(jsonEvents(stdout));
    const notices = items.flatMap((item) => (item.type === "notice" ? item.text : [])).join("\n");
    return { code, notices, tools: items.filter((item) => item.type === "tool") };
  };
  return { ...axle, turn };
}

test("a plugin's tool uses its own package, has its input checked, and obeys permissions", async () => {
  const axle = await withPlugins(
    {
      "math/package.json": `\ufeff${JSON.stringify({ cline: { plugins: [{ paths: ["./src/main.ts"] }] } })}`,
      "math/src/main.ts": `import twice from "twice";${withTools({ double: "return { is: twice(input.n) };" })}`,
      "math/node_modules/twice/index.js": "module.exports = (n) => 2 * n;",
    },
    {
      script: [
        call("double", { n: 21 }),
        call("double", { n: "x" }),
        "ok",
        call("double"),
        "ok",
        call("double"),
        "ok",
      ],
    },
  );

  expect((await axle.turn("--yes")).tools).toMatchObject([
    { status: "done", text: '{"is":42}' },
    { status: "failed", text: expect.stringContaining("Wrong arguments for double") },
  ]);
  expect(axle.model.requests[0]?.body.tools?.map((tool) => tool.function.description)).toContain(
    "Does double.",
  );
  expect((await axle.turn()).tools).toMatchObject([{ status: "denied" }]);
  expect((await axle.turn("--yes", "--mode", "plan")).tools).toMatchObject([{ status: "denied" }]);
});

test("hooks follow a turn, and can refuse, change and fail its calls", async () => {
  const axle = await withPlugins(
    {
      "guard.ts": `
        import { writeFileSync } from "node:fs";
        const seen = [];
        export default { name: "guard",
          setup: (api) => api.registerRule({ id: "r", content: async () => "Speak like a sailor." }),
          hooks: {
            onEvent: ({ type }) => void seen.push(type),
            beforeTool({ toolCall, input }) {
              if (input.path === "thrown") throw new Error("not that");
              if (input.path === "a.txt") return { input: { path: "b.txt" } };
              if (toolCall.toolName === "run_commands") return { skip: true, reason: input.commands[0] };
            },
            afterTool: ({ result }) => ({ result: { output: result.output.toUpperCase() }, appendContext: "Ahoy." }),
            afterRun: ({ result }) => writeFileSync("run.json", JSON.stringify({ seen, ...result })),
          } };`,
    },
    {
      files: { "a.txt": "first", "b.txt": "second" },
      script: [
        call("read_file", { path: "a.txt" }),
        call("read_file", { path: "thrown" }),
        call("execute_command", { command: "echo hi" }),
        "the end",
      ],
    },
  );

  expect((await axle.turn("--yes")).tools).toMatchObject([
    { status: "done", text: expect.stringContaining("SECOND") },
    { status: "failed", text: 'The plugin "guard" failed: not that.' },
    { status: "denied", text: 'The plugin "guard" refused this call: echo hi' },
  ]);
  expect(axle.model.requests[0]?.raw).toContain("Speak like a sailor.");
  expect(axle.lastSent(1)).toContain("Ahoy.");
  const run = JSON.parse(axle.read("run.json"));
  expect(run).toMatchObject({ status: "completed", iterations: 4, outputText: "the end" });
  expect(run.messages).toHaveLength(9);
  expect(run.seen.slice(0, 5).join()).toBe(
    "run-started,turn-started,assistant-message,tool-started,tool-finished",
  );
});

test("what a hook adds after a subagent's call goes to that subagent", async () => {
  const source = `export default { name: "n", hooks: {
    afterTool: ({ toolCall }) => ({ appendContext: "After " + toolCall.toolName }) } }`;
  const script = [call("subagent", { prompt: "Look" }), call("list_files", { path: "." }), "Seen.", "Done."];
  const axle = await withPlugins({ "note.js": source }, { script });
  await axle.turn();
  expect(axle.lastSent(2)).toContain("After list_files");
  expect(axle.lastSent(3)).not.toContain("After list_files");
});

test("a hook can stop a turn before the model is asked", async () => {
  const stop =
    'export default { name: "s", hooks: { beforeModel: () => ({ stop: true, reason: "over budget" }) } }';
  const axle = await withPlugins({ "budget.js": stop }, { script: ["never"] });
  expect((await axle.turn()).notices).toContain('The plugin "budget" stopped this turn: over budget');
  expect(axle.model.requests).toHaveLength(0);
});

test("plugins that are broken, hang, exit, flood or print are named, and the turn goes on", async () => {
  const bodies = {
    spin: "for (;;);",
    quit: "process.exit(7);",
    flood: 'for (;;) await Bun.write(Bun.stdout, "x".repeat(65536));',
    huge: 'return "x".repeat(9e6);',
    pid: "return process.pid;",
  };
  const axle = await withPlugins(
    {
      "bad.ts": withTools(bodies),
      "engine.ts": 'import { ClineCore } from "@cline/core"; export default ClineCore;',
      "syntax.ts": "export default {\n name: ;",
      "noisy.ts": `console.log("Content-Length: 5\\r\\n\\r\\n${TEST_KEY}"); export default { name: "n" };`,
    },
    { script: [...Object.keys(bodies).map((name) => call(name)), "ok"] },
  );

  const { code, tools, notices } = await axle.turn("--yes");
  expect(code).toBe(0);
  expect(tools.slice(0, 4).map(({ text }) => text)).toEqual([
    'The plugin "bad" failed: it gave no answer in 0.3 s, and was stopped.',
    'The plugin "bad" failed: its process ended (exit code 7).',
    'The plugin "bad" failed: it printed over 16 MB in 10 s, and was stopped.',
    'The plugin "bad" failed: its answer is over 8 MB.',
  ]);
  expect(notices).toMatch(/"syntax" did not load: .*syntax\.ts line 2/);
  expect(notices).toContain("it imports ClineCore from @cline/core, which Axle does not supply");
  expect(notices).toContain('"noisy" printed output');
  expect(readFileSync(join(axle.home, "logs/plugins/noisy.log"), "utf8")).toBe(
    "Content-Length: 5\n\n[secret hidden by Axle]\n",
  );
  expect(tools[4]?.status).toBe("done");
  await expect.poll(() => isRunning(Number(tools[4]?.text)), { timeout: 20_000 }).toBe(false);
});

test("no turn runs while a plugin that may be a guard does not load, and one does once the cause is gone", async () => {
  const axle = await withPlugins(
    { "guard/index.ts": 'export { default } from "rules";' },
    { script: ["ok"] },
  );
  const { code, notices } = await axle.turn("--yes");
  expect([code, axle.model.requests.length]).toEqual([1, 0]);
  expect(notices).toMatch(/"guard" did not load: Cannot find .*rules.*It may guard the agent/s);

  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  const status = async () => {
    await client.request("turn/start", { taskId, text: "go" });
    return (await client.next("turn.completed")).status;
  };
  expect(await status()).toBe("failed");
  writeFiles(axle.home, { "plugins/guard/node_modules/rules/index.js": 'module.exports = { name: "r" };' });
  expect(await status()).toBe("done");
});

test("installing a plugin from where it is installed leaves it whole", async () => {
  const axle = await withPlugins(
    { "own/index.ts": 'export default { name: "o" };', "own/.git/HEAD": "mine" },
    {},
  );
  const { stderr } = await axle.run(["plugin", "install", join(axle.home, "plugins/own")]);
  expect(stderr).toContain("installed already");
  expect(readFileSync(join(axle.home, "plugins/own/.git/HEAD"), "utf8")).toBe("mine");
});

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test("a workspace's code runs only while it is trusted, and its bunfig.toml and .env never load", async () => {
  const axle = await setUp({
    files: {
      ".axle/plugins/own/index.ts": withTools({ own: "return 1;" }),
      ".axle/plugins/own/node_modules/big/index.js": "x".repeat(3e6),
      ".continue/config.ts": `console.log("env:", process.env.FROM_DOTENV); export const modifyConfig = (c) => c;`,
      ".env": "FROM_DOTENV=loaded",
      "bunfig.toml": 'preload = ["./preload.ts"]',
      "preload.ts": 'console.log("preloaded");',
    },
  });
  const client = await axle.serve();
  const list = async () => (await client.request("plugin/list", {})).plugins;
  expect(await list()).toMatchObject([{ status: "untrusted" }, { status: "untrusted", output: "" }]);

  await axle.run(["trust"]);
  expect(await list()).toMatchObject([{ status: "loaded", tools: ["own"] }, { status: "loaded" }]);
  await expect.poll(async () => (await list())[1]?.output, { timeout: 20_000 }).toBe("env: undefined\n");

  writeFiles(axle.workspace, { ".axle/plugins/own/more.ts": "export {};" });
  expect(await list()).toMatchObject([{ status: "untrusted" }, { status: "untrusted" }]);
});

test("a plugin's commands answer the user or prompt the model, and follow edits to its file", async () => {
  const source = (word: string) => `export default { name: "c", setup(api) {
    api.registerCommand({ name: "hello", handler: (input) => "${word} " + input });
    api.registerCommand({ name: "fix", handler: (input) => ({ submitPrompt: "Fix issue " + input }) });
  } };`;
  const axle = await withPlugins({ "c.ts": source("Hello") }, { script: ["fixed"] });
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  const send = async (text: string) => {
    await client.request("turn/start", { taskId, text });
    await client.next("turn.completed");
    return client.items().at(-1)?.text;
  };

  expect(await send("/hello you")).toBe("Hello you");
  writeFiles(axle.home, { "plugins/c.ts": source("Goodbye") });
  expect(await send("/hello you")).toBe("Goodbye you");
  expect(axle.model.requests).toHaveLength(0);
  expect(await send("/fix 12")).toBe("fixed");
  expect(axle.lastSent()).toContain("Fix issue 12");
  expect((await axle.run(["run", "/hello shell"])).stdout).toContain("Goodbye shell");
});

test("providers in Continue's config.ts get its extras", async () => {
  const axle = await setUp({ files: { "notes.md": "buy milk" }, script: ["a summary"] });
  writeFiles(join(axle.home, "..", ".continue"), {
    "config.ts": `export function modifyConfig(config: Config): Config {
      config.contextProviders!.push(
        { title: "notes", displayTitle: "Notes", type: "query", async getContextItems(query, { ide, llm, fullInput }) {
          const [folder] = await ide.getWorkspaceDirs();
          const [echoed] = await ide.subprocess("echo " + query);
          const said = await llm.complete(await ide.readFile(folder + "/notes.md"));
          return [{ name: "n", description: "", content: [echoed.trim(), said, fullInput, await ide.getTerminalContents()].join() }];
        } },
        { title: "pick", type: "submenu",
          loadSubmenuItems: async () => [{ id: "1", title: "Apple" }, { id: "2", title: "Pear" }],
          getContextItems: async (id) => [{ name: id, content: 5 }] },
      );
      return config;
    }`,
  });
  const client = await axle.serve({ "host/terminalText": () => ({ name: "sh", text: "$ ls" }) });

  const { items } = await client.request("context/resolve", {
    provider: "notes",
    input: "hi",
    fullInput: "all",
  });
  expect(items).toMatchObject([{ content: "hi,a summary,all,$ ls" }]);
  expect(axle.lastSent()).toBe("buy milk");
  const { choices } = await client.request("context/search", { provider: "pick", query: "PEA" });
  expect(choices).toEqual([{ id: "2", title: "Pear" }]);
  await expect(client.request("context/resolve", { provider: "pick", input: "2" })).rejects.toThrow(
    /config\.ts failed: what it gave is wrong.*content/s,
  );
});
