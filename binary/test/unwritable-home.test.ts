import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { describe, expect, onTestFinished, test } from "vitest";
import { streamPort } from "../../protocol/stream-port.ts";
import { executablePath } from "../../scripts/paths.ts";
import { connect, setUp } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

/** Modes do not hold root back, so these are real mounts. */
const canMount = Bun.which("bwrap") && spawnSync("bwrap", ["--dev-bind", "/", "/", "true"]).status === 0;

const FAULTS = [
  {
    name: "is read-only",
    mount: (home: string) => ["--ro-bind", home, home],
    advice: "its file system is read-only. Set AXLE_HOME to a folder that you can write to.",
  },
  {
    name: "is on a full disk",
    // The config takes the only page.
    mount: (home: string) => ["--size", "4096", "--tmpfs", home, "--file", "3", `${home}/config.yaml`],
    advice: "the disk is full. Free some disk space, or set AXLE_HOME to a folder on another disk.",
  },
];

describe.skipIf(!canMount).each(FAULTS)("with a home that $name", ({ mount, advice }) => {
  async function setUpFault() {
    const { home, workspace, env, model } = await setUp({
      files: {
        "a.js": "function a() {}",
        "plugin/index.ts": "export default {};",
        ".axle/config.yaml": "mcpServers: [{name: a, command: b}]",
      },
    });
    const start = ["sh", "-c", 'exec "$@" 3< "$AXLE_HOME/config.yaml"', "sh"];
    const mounted = [
      ...start,
      "bwrap",
      "--dev-bind",
      "/",
      "/",
      "--die-with-parent",
      ...mount(home),
      executablePath,
    ];
    const options = { cwd: workspace, env };
    return {
      workspace,
      model,
      mounted,
      options,
      message: `Cannot write to Axle's home ${home}: ${advice}`,
      start(...args: string[]) {
        const child = spawn("sh", [...mounted.slice(1), ...args], options);
        onTestFinished(() => void child.kill());
        return child;
      },
      async run(line: string) {
        const child = Bun.spawn([...mounted, ...line.split(" ")], {
          ...options,
          stdin: new Response("sk-0123456789"),
          stderr: "pipe",
        });
        return {
          stdout: await child.stdout.text(),
          stderr: await child.stderr.text(),
          code: await child.exited,
        };
      },
    };
  }

  test("each command that stores something gives the same one message", async () => {
    const { run, message, model } = await setUpFault();
    const lines = [
      "run hello",
      "web --no-open",
      "serve --tcp 0",
      "tasks",
      "index",
      "search a",
      "auth set KEY",
    ];
    for (const line of [...lines, "mcp add b -- true", "plugin install ./plugin", "trust"]) {
      const { stderr, code } = await run(line);
      expect({ line, stderr, code }).toEqual({ line, stderr: `axle: ${message}\n`, code: 1 });
    }
    expect(model.requests).toEqual([]);
  });

  test("the terminal UI gives it in place of opening", async () => {
    const { mounted, options, message } = await setUpFault();
    let shown = "";
    const data = (_: unknown, bytes: Uint8Array) => {
      shown += Buffer.from(bytes);
    };
    expect(await Bun.spawn(mounted, { ...options, terminal: { data } }).exited).toBe(1);
    await expect.poll(() => Bun.stripANSI(shown).trim()).toBe(`axle: ${message}`);
  });

  test("an editor gets it as the answer to a new task", async () => {
    const { start, workspace, message } = await setUpFault();
    const core = start("serve");
    const client = await connect(streamPort(core.stdout, core.stdin), workspace);
    await expect(client.request("task/create", {})).rejects.toThrow(message);

    const agent = start("acp");
    const answers = createInterface(agent.stdout)[Symbol.asyncIterator]();
    const ask = async (id: number, method: string, params: object) => {
      agent.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id, method, params })}\n`);
      for (;;) {
        const answer = JSON.parse((await answers.next()).value);
        if (answer.id === id) return answer;
      }
    };
    await ask(1, "initialize", { protocolVersion: 1 });
    const { sessionId } = (await ask(2, "session/new", { cwd: tempFolder(), mcpServers: [] })).result;
    const { error } = await ask(3, "session/prompt", {
      sessionId,
      prompt: [{ type: "text", text: "hello" }],
    });
    expect(error.message).toContain(message);
  });

  test("doctor names it, and what only reads still works", async () => {
    const { run, message } = await setUpFault();
    expect((await run("doctor")).stdout).toContain(`store: ${message}`);
    expect(await run("config show")).toMatchObject({ code: 0, stdout: expect.stringContaining("scripted") });
    expect((await run("run --mode wrong hello")).stderr).toContain("--mode");
  });
});
