import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { ModelConfig } from "../../core/config/schema/models.ts";
import { completeLocally, localModel } from "../../core/models/local/provider.ts";
import { ContextOverflowError } from "../../core/models/model-errors.ts";
import { ask } from "../../core/models/test/scripted.ts";
import { withTextCalls } from "../../core/models/text-calls.ts";
import { finishedItems, jsonEvents, setUp } from "../../scripts/testing/axle.ts";
import { startModelHub } from "../../scripts/testing/model-hub.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { linkRuntime, tinyModel } from "../../scripts/testing/tiny-model.ts";

const OFFER = "qwen3.5-4b";
let gguf = "";
beforeAll(async () => {
  gguf = await tinyModel();
}, 300_000);
afterEach(() => vi.unstubAllEnvs());

describe("axle model", () => {
  async function withHub({ runtime = true } = {}) {
    const [axle, hub] = [await setUp(), await startModelHub()];
    if (runtime) linkRuntime(axle.home);
    // As a registry, the scripted model has no package.
    const env = { HF_ENDPOINT: hub.url, NPM_CONFIG_REGISTRY: axle.model.url };
    const folder = join(axle.home, "models");
    return {
      axle,
      hub,
      env,
      model: (...args: string[]) => axle.run(["model", ...args], { env }),
      stored: () =>
        existsSync(folder) ? readdirSync(folder).map((name) => readFileSync(join(folder, name))) : [],
      config: () => readFileSync(join(axle.home, "config.yaml"), "utf8"),
    };
  }

  test("nothing is downloaded without consent", async () => {
    const { model, hub, axle } = await withHub({ runtime: false });
    const { code, stderr } = await model("pull", OFFER);
    expect(code).toBe(2);
    expect(stderr).toMatch(/node-llama-cpp.*2\.7 GB.*--yes/);
    expect(hub.ranges).toEqual([]);
    expect(existsSync(join(axle.home, "runtime"))).toBe(false);
  });

  test("pull goes on after each broken connection and adds the model, and remove takes both back", async () => {
    const { model, hub, stored, config } = await withHub();
    const before = config();
    hub.sendsAtMost = 25_000;
    expect((await model("pull", "-y", OFFER)).code).toBe(0);
    expect(hub.ranges.at(-1)).toMatch(/^bytes=[1-9]/);
    expect(stored()).toEqual([hub.bytes]);
    expect((await model("list")).stdout).toMatch(/qwen3\.5-4b .* downloaded/);

    await model("pull", OFFER);
    expect(config().match(/provider: local/g)).toHaveLength(1);
    expect((await model("remove", OFFER)).code).toBe(0);
    expect([stored(), config()]).toEqual([[], before]);
  });

  test.each(["resumes", "ignores ranges", "has a new file"])(
    "an interrupted pull is finished by the next, from a host that %s",
    async (host) => {
      const { axle, model, hub, stored, env } = await withHub();
      Object.assign(hub, { sendsAtMost: 20_000, hangs: true });
      const first = axle.start(["model", "pull", "-y", OFFER], env);
      await expect.poll(() => stored()[0]?.length, { timeout: 20_000 }).toBe(20_000);
      first.child.kill("SIGINT");
      await first.exited;
      expect((await model("list")).stdout).toContain("in part");

      Object.assign(hub, { sendsAtMost: undefined, ignoresRanges: host === "ignores ranges" });
      if (host === "has a new file") hub.bytes = Buffer.from(hub.bytes).reverse();
      expect((await model("pull", "-y", OFFER)).code).toBe(0);
      expect(hub.ranges.at(-1)).toBe(host === "has a new file" ? undefined : "bytes=20000-");
      expect(stored()).toEqual([hub.bytes]);
    },
  );

  test.each([
    ["0".repeat(64), "did not match its checksum"],
    ["none", "gives no checksum"],
  ])("a file with the checksum %s is not kept", async (checksum, said) => {
    const { model, hub, stored, config } = await withHub();
    hub.checksum = checksum;
    expect((await model("pull", "-y", OFFER)).stderr).toContain(said);
    expect(stored()).toEqual([]);
    expect(config()).not.toContain("local");
  });

  test("an install that fails says why and leaves nothing behind", async () => {
    const { model, axle } = await withHub({ runtime: false });
    expect((await model("pull", "-y", gguf)).stderr).toMatch(/could not be installed.*404/);
    expect(readdirSync(join(axle.home, "runtime"))).toEqual([]);
  });

  test("a wrong name or file is named, and the user's own file is never deleted", async () => {
    const { model, axle } = await withHub();
    writeFileSync(join(axle.workspace, "page.gguf"), "<html>");
    expect((await model("pull", "-y", "gpt")).stderr).toContain(OFFER);
    expect((await model("pull", "-y", "gone.gguf")).stderr).toContain("no model file");
    expect((await model("pull", "-y", "page.gguf")).stderr).toContain("not a GGUF file");
    expect((await model("remove", "page.gguf")).code).toBe(2);
    expect(axle.read("page.gguf")).toBe("<html>");
  });
});

describe("a real model", () => {
  const entry = (options: object = {}) => ({
    provider: "local",
    model: gguf,
    defaultCompletionOptions: { temperature: 0, maxTokens: 24, ...options },
  });

  function inProcess(settings: object) {
    const home = tempFolder();
    linkRuntime(home);
    vi.stubEnv("AXLE_HOME", home);
    const config = ModelConfig.parse({ name: "Tiny", ...settings });
    return { home, config, context: { configPath: join(home, "config.yaml"), secrets: [] } };
  }
  const question = (text: string) => ({ system: "", messages: [{ role: "user" as const, text }], tools: [] });

  /** The ids of the model processes that were started from this home. */
  function processesOf(home: string): number[] {
    const lines = Bun.spawnSync(["ps", "-axww", "-o", "pid=,command="]).stdout.toString().split("\n");
    return lines
      .filter((line) => line.includes(join(home, "runtime")))
      .map((line) => Number.parseInt(line, 10));
  }
  const hasPs = process.platform !== "win32";
  const patiently = { timeout: 40_000 };

  test("it completes a line at the cursor", async () => {
    const axle = await setUp({ modelConfig: { ...entry(), roles: ["autocomplete"] } });
    linkRuntime(axle.home);
    const text = 'const days = ["Monday", "Tuesday", "Wednesday", "';
    const params = { path: join(axle.workspace, "days.js"), text: `${text}"];\n`, offset: text.length };

    expect(await (await axle.serve()).request("completion/inline", params)).toEqual({ text: "Thursday" });
  });

  test("answers through the executable, with no Node on the path, at no cost", {
    timeout: 180_000,
  }, async () => {
    const axle = await setUp({ modelConfig: entry() });
    expect((await axle.run(["run", "Hi"])).stderr).toContain("axle model pull");

    linkRuntime(axle.home);
    const events = jsonEvents(
      (await axle.run(["run", "--json", "Say hello."], { env: { PATH: "" } })).stdout,
    );
    expect(events.filter(({ event }) => event.type === "item.delta").length).toBeGreaterThan(1);
    expect(finishedItems(events).find(({ type }) => type === "message")?.text).toMatch(/\w+/);
    expect(events.find(({ event }) => event.type === "usage.updated")?.event).toMatchObject({
      task: { cost: 0 },
    });
  });

  test.runIf(hasPs)("a crash is a clear error, and the process does not outlive a killed core", async () => {
    const axle = await setUp({ modelConfig: entry() });
    linkRuntime(axle.home);
    const client = await axle.serve();
    const { taskId } = await client.request("task/create", {});

    await client.request("turn/start", { taskId, text: "Hi" });
    await expect.poll(() => processesOf(axle.home), patiently).toHaveLength(1);
    process.kill(Math.min(...processesOf(axle.home)), "SIGKILL");
    expect((await client.next("turn.completed")).error).toMatch(/process ended \(SIGKILL\).*memory/);

    await client.request("turn/continue", { taskId });
    await expect.poll(() => processesOf(axle.home), patiently).toHaveLength(1);
    client.child.kill("SIGKILL");
    await expect.poll(() => processesOf(axle.home), patiently).toEqual([]);
  });

  test.runIf(hasPs)(
    "it stops on a cancel, refuses what overflows, goes on, and is unloaded when idle",
    async () => {
      const { home, config, context } = inProcess({ ...entry({ keepAlive: 1 }), contextLength: 512 });
      const model = await localModel(config, context);

      const controller = new AbortController();
      const cancelled = async () => {
        for await (const _ of model.stream(question("Tell a long story."), controller.signal))
          controller.abort();
      };
      await expect(cancelled()).rejects.toMatchObject({ name: "AbortError" });
      await expect(ask(model, question("word ".repeat(600)))).rejects.toThrow(ContextOverflowError);
      expect((await ask(model, question("What is the capital of France?"))).text).toContain("Paris");
      await expect.poll(() => processesOf(home), patiently).toEqual([]);
    },
  );

  test("it calls a tool as it has seen one called", async () => {
    const { config, context } = inProcess(entry({ maxTokens: 40, keepAlive: 0 }));
    const step = (path: string) => [
      { role: "user" as const, text: `Read ${path}` },
      {
        role: "assistant" as const,
        vendor: "",
        parts: [
          { type: "tool-call" as const, id: path, name: "read_file", arguments: JSON.stringify({ path }) },
        ],
      },
    ];
    const { calls } = await ask(withTextCalls(await localModel(config, context), config), {
      system: "",
      tools: [{ name: "read_file", description: "Read a file.", parameters: {} }],
      messages: [...step("a.py"), ...step("b.py"), { role: "user", text: "Read c.py" }],
    });
    expect(calls).toMatchObject([{ name: "read_file", arguments: '{"path":"c.py"}' }]);
  });

  test("it continues raw text", async () => {
    const { config, context } = inProcess(entry({ keepAlive: 0 }));
    const job = { prefix: "one, two, three, four,", maxTokens: 4 };
    const pieces = await Array.fromAsync(completeLocally(config, context, job, new AbortController().signal));
    expect(pieces.join("")).toMatch(/^ five/);
  });

  test("a damaged file is a clear error", async () => {
    const file = join(tempFolder(), "cut.gguf");
    await Bun.write(file, await Bun.file(gguf).slice(0, 3_000_000).bytes());
    const { config, context } = inProcess({ ...entry(), model: file });
    await expect(ask(await localModel(config, context), question("Hi"))).rejects.toThrow(
      /cut\.gguf failed.*load/is,
    );
  });
});
