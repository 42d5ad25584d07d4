import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Setting, type SettingOptions, setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const reference = (name: string) => `\${{ secrets.${name} }}`;

async function withoutConfig(options?: SettingOptions): Promise<Setting> {
  const axle = await setUp(options);
  rmSync(join(axle.home, "config.yaml"));
  return axle;
}

test("config show prints the models and masks every kind of secret", async () => {
  const axle = await setUp({
    modelConfig: { requestOptions: { headers: { "X-Token": "abc" }, proxy: "http://me:pw@127.0.0.1:1" } },
    config: {
      mcpServers: [
        {
          name: "db",
          command: "db",
          args: ["--token", "t0k", "postgres://u:pg-pw@h/d"],
          env: { A: TEST_KEY },
        },
      ],
    },
  });
  const [json, yaml] = await Promise.all([
    axle.run(["config", "show", "--json"]),
    axle.run(["config", "show"]),
  ]);

  expect(JSON.parse(json.stdout).models).toMatchObject([{ name: "scripted", apiBase: axle.model.url }]);
  expect(yaml.stdout).toContain("- name: scripted");
  for (const secret of [TEST_KEY, "abc", ":pw@", "t0k", "pg-pw"]) {
    expect(json.stdout + yaml.stdout).not.toContain(secret);
  }
});

test("Continue's config serves as it is, and an import converts it without touching it", async () => {
  const axle = await withoutConfig({ script: ["One.", "Two."] });
  const continues = join(axle.home, "../.continue");
  const model = {
    title: "old",
    provider: "openai",
    model: "m",
    apiBase: axle.model.url,
    apiKey: reference("K"),
  };
  const text = `// mine\n${JSON.stringify({ models: [model], systemMessage: "Be brief." })}`;
  writeFiles(continues, { "config.json": text, ".env": `K=${TEST_KEY}` });

  expect(await axle.run(["run", "hi"])).toMatchObject({ code: 0, stdout: "One.\n" });
  expect(existsSync(join(axle.home, "config.yaml"))).toBe(false);
  const before = await axle.run(["config", "show", "--json"]);

  for (const _ of ["first", "again"]) expect((await axle.run(["config", "import"])).code).toBe(0);
  expect((await axle.run(["config", "path"])).stdout.trim()).toBe(join(axle.home, "config.yaml"));
  expect((await axle.run(["config", "show", "--json"])).stdout).toBe(before.stdout);
  expect((await axle.run(["run", "hi"])).code).toBe(0);
  expect(axle.model.requests.map(({ headers }) => headers.authorization)).toEqual(
    Array(2).fill(`Bearer ${TEST_KEY}`),
  );
  expect(readFileSync(join(continues, "config.json"), "utf8")).toBe(text);
});

test("an import into an existing config adds to it and replaces nothing", async () => {
  const other = (name: string) => `  - {name: ${name}, provider: ollama, model: other}\n`;
  const axle = await setUp({ files: { "old.yaml": `models:\n${other("scripted")}${other("second")}` } });
  expect((await axle.run(["config", "import", "old.yaml"])).stderr).toContain(
    '"scripted" in models is left out',
  );
  expect(JSON.parse((await axle.run(["config", "show", "--json"])).stdout).models).toMatchObject([
    { name: "scripted", model: "scripted" },
    { name: "second" },
  ]);
});

test("a key piped to auth set is used, kept private, listed by name and removed", async () => {
  const axle = await setUp({ script: ["Hello."], modelConfig: { apiKey: reference("WORK_KEY") } });
  expect((await axle.run(["run", "hi"])).stderr).toContain('Run "axle auth set WORK_KEY"');

  const saved = await axle.run(["auth", "set", "WORK_KEY"], { input: `\uFEFF${TEST_KEY}\r\n` });
  await axle.run(["run", "hi"]);
  const listed = await axle.run(["auth", "list"]);
  expect(axle.model.requests[0]?.headers.authorization).toBe(`Bearer ${TEST_KEY}`);
  expect(listed.stdout).toMatch(/^WORK_KEY +in the private file/);
  expect(JSON.stringify([saved, listed])).not.toContain(TEST_KEY);
  if (process.platform !== "win32")
    expect(statSync(join(axle.home, "secrets.json")).mode & 0o777).toBe(0o600);

  expect((await axle.run(["auth", "remove", "WORK_KEY"])).code).toBe(0);
  expect(readFileSync(join(axle.home, "secrets.json"), "utf8")).not.toContain(TEST_KEY);
});

test.each([
  [["set", "A"], "", "empty"],
  [["set", "A"], "one\ntwo", "one line"],
  [["set", "A", TEST_KEY], "", "history"],
  [["set", TEST_KEY], "x", "letters"],
  [["remove", "A"], "", "No key is saved"],
])("auth %j with %j is refused", async (args, input, expected) => {
  const { code, stderr } = await (await setUp()).run(["auth", ...args], { input });
  expect([code, stderr]).toEqual([2, expect.stringContaining(expected)]);
  expect(stderr).not.toContain(TEST_KEY);
});

test.skipIf(process.platform === "win32")("a key typed at a terminal is not echoed", async () => {
  const { executablePath } = await import("../../scripts/paths.ts");
  const axle = await setUp();
  let screen = "";
  const child = Bun.spawn([executablePath, "auth", "set", "anthropic"], {
    env: axle.env,
    terminal: {
      data(terminal, bytes) {
        if (screen === "") terminal.write(`${TEST_KEY}x\x7f\r`);
        screen += Buffer.from(bytes);
      },
    },
  });
  expect(await child.exited).toBe(0);
  expect(screen).not.toContain("sk-test");
  expect(JSON.parse(readFileSync(join(axle.home, "secrets.json"), "utf8")).secrets).toEqual({
    ANTHROPIC_API_KEY: { place: "file", value: TEST_KEY },
  });
});

test("with no config, a key in the environment is found, unless discovery is off", async () => {
  const axle = await withoutConfig({ script: ["Found."] });
  const env = { OPENAI_API_KEY: TEST_KEY, OPENAI_BASE_URL: axle.model.url };
  expect(await axle.run(["run", "hi"], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("No model"),
  });

  const found = await axle.run(["run", "hi"], { env: { ...env, AXLE_DISCOVER: "openai" } });
  expect(found).toMatchObject({
    code: 0,
    stdout: "Found.\n",
    stderr: expect.stringContaining("OPENAI_API_KEY"),
  });
  expect(axle.model.requests[0]?.headers.authorization).toBe(`Bearer ${TEST_KEY}`);
});

test("a live core follows the file, and keeps the last good config while it is broken", async () => {
  const axle = await setUp({ script: ["Still here."] });
  const path = join(axle.home, "config.yaml");
  const good = readFileSync(path, "utf8");
  const client = await axle.serve();
  const save = (text: string) =>
    new Promise((resolve) => {
      client.on("config/changed", resolve);
      writeFileSync(path, text);
    });
  expect((await client.request("model/list", {})).defaultModel).toBe("scripted");

  await save(`${good}permissions:\n\tlevel: auto\n`);
  expect((await client.request("config/read", {})).error).toMatchObject({ path, line: 8 });
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "hi" });
  expect((await client.next("turn.completed")).status).toBe("done");
  expect(JSON.stringify(client.items())).toContain("line 8");

  await save(good.replace("name: scripted", "name: renamed"));
  expect((await client.request("config/read", {})).error).toBeUndefined();
  expect((await client.request("model/list", {})).defaultModel).toBe("renamed");
});

test("a key from Settings goes to the editor's storage, and a terminal is told where it is", async () => {
  const axle = await withoutConfig({ script: () => "OK" });
  const storage = new Map<string, string | null>();
  const client = await axle.serve({
    "host/getSecret": ({ key }) => ({ value: storage.get(key) ?? "" }),
    "host/setSecret": ({ key, value }) => storage.set(key, value) && {},
  });
  const draft = { name: "Work", provider: "openai", model: "m", roles: ["chat"], apiBase: axle.model.url };
  await client.request("config/saveModel", { draft: { ...draft, apiKey: TEST_KEY } });

  expect([...storage]).toEqual([["AXLE_WORK_KEY", TEST_KEY]]);
  expect(await client.request("model/test", { name: "Work" })).toMatchObject({ ok: true });
  expect(axle.model.requests[0]?.headers.authorization).toBe(`Bearer ${TEST_KEY}`);
  const files = ["config.yaml", "secrets.json"].map((name) => readFileSync(join(axle.home, name), "utf8"));
  expect(JSON.stringify([files, await client.request("config/read", {})])).not.toContain(TEST_KEY);
  expect((await axle.run(["run", "hi"])).stderr).toMatch(
    /secret storage of test.*axle auth set AXLE_WORK_KEY/,
  );

  await client.request("config/saveModel", { draft: { ...draft, replaces: "Work", apiKey: "the-next-key" } });
  await client.request("model/test", { name: "Work" });
  expect([...storage]).toEqual([["AXLE_WORK_KEY", "the-next-key"]]);
  expect(axle.model.requests[1]?.headers.authorization).toBe("Bearer the-next-key");

  const moved = { ...draft, replaces: "Work", apiBase: axle.model.url.replace("127.0.0.1", "localhost") };
  await expect(client.request("model/test", { draft: moved })).rejects.toThrow("key is for another server");
});

test("doctor passes a sound set-up", async () => {
  const { code, stdout } = await (await setUp({ script: ["OK"] })).run(["doctor", "--json"]);
  const names = JSON.parse(stdout).map(({ name }: { name: string }) => name);
  expect(names).toEqual(["config", "proxy", "model scripted", "sandbox", "addon", "ripgrep", "store"]);
  expect(code).toBe(0);
});

test("doctor names each fault and its fix, without a key or a password", async () => {
  const axle = await setUp({
    script: [{ status: 401, body: { error: { message: `Bad key ${TEST_KEY}` } } }],
  });
  const gone = await setUp();
  await gone.model.close();
  writeFiles(axle.home, { "axle.db": "not a database, though long enough to have a header" });

  const proxy = `http://me:proxy-password@${new URL(gone.model.url).host}`;
  const { code, stdout } = await axle.run(["doctor"], { env: { HTTPS_PROXY: proxy } });
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAIL {2}proxy: .*HTTPS_PROXY.*cannot be reached/);
  expect(stdout).toMatch(/FAIL {2}model scripted: .*Bad key/);
  expect(stdout).toMatch(/FAIL {2}store: .*Move it aside/);
  expect(stdout).not.toMatch(/sk-test|proxy-password/);
});
