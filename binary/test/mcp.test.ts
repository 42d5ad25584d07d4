import { chmodSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { SERVER_GUIDE } from "../../core/mcp/server-guide.ts";
import { projectRoot } from "../../scripts/paths.ts";
import { finishedItems, jsonEvents, type Setting, setUp } from "../../scripts/testing/axle.ts";
import { smallServer, use } from "../../scripts/testing/mcp/servers.ts";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";

const small = (more = {}) => ({ mcpServers: [{ name: "small", ...smallServer, ...more }] });
const native = (tool: string) => ({ calls: [{ name: `mcp__small__${tool}`, args: {} }] });

async function turn(axle: Setting, flags: string[] = [], env = {}) {
  const { code, stdout } = await axle.run(["run", "Go", "--json", ...flags], { env });
  expect(code).toBe(0);
  const items = finishedItems(jsonEvents(stdout));
  const calls = items.filter((item) => item.type === "tool");
  return {
    texts: calls.map(({ text }) => text),
    statuses: calls.map(({ status }) => status).join(" "),
    notices: items.flatMap((item) => (item.type === "notice" ? item.text : [])).join("\n"),
  };
}

const offered = (axle: Setting, index: number) =>
  axle.model.requests[index]?.body.tools?.map((tool) => tool.function.name);

function isAlive(pid: number): boolean {
  try {
    return (
      process.kill(pid, 0) &&
      !(existsSync("/proc") && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")))
    );
  } catch {
    return false;
  }
}

test("a slow server does not hold up the first request, a call waits for it, and next time its tools are known", async () => {
  const gate = join(tempFolder(), "open");
  const replies = [use("small", "grow"), native("grown"), "Done.", "Done."];
  const axle = await setUp({
    config: small({ env: { GATE: gate } }),
    script(_, index) {
      if (index === 0) writeFileSync(gate, "");
      return replies[index] ?? "";
    },
  });

  expect((await turn(axle, ["--yes"])).texts).toEqual(["grew", "grown"]);
  expect(offered(axle, 0)).not.toContain("mcp__small__look");
  expect(offered(axle, 1)).toContain("mcp__small__grown");

  await Bun.file(gate).delete();
  await turn(axle);
  expect(offered(axle, 3)).toContain("mcp__small__look");
});

test("200 tools add at most 3 KB to the prompt, and can be looked up and called", async () => {
  const find = { calls: [{ name: "find_mcp_tools", args: { query: "region 187" } }] };
  const axle = await setUp({ script: ["Done.", find, use("many", "report_on_region_187"), "Done."] });
  await turn(axle);
  writeFiles(dirname(axle.home), {
    ".continue/mcpServers/many.json": JSON.stringify({ ...smallServer, env: { TOOLS: 190 } }),
  });
  expect((await axle.run(["mcp"])).stdout).toMatch(/many +ready +200 tools/);

  const { texts } = await turn(axle, ["--yes"]);
  const [without = 0, withAll = 0] = axle.model.requests.map(({ raw }) => Buffer.byteLength(raw));
  expect(withAll - without).toBeLessThanOrEqual(3000);
  expect(texts).toEqual([
    expect.stringMatching(/^# many\n## report_on_region_187\n.*\nArguments: .*detail/),
    "region 187",
  ]);
});

test("a server that prints rubbish, crashes, hangs or floods is named, and works at the next call", async () => {
  const names = ["rubbish", "crash", "flood", "endless", "look"];
  const axle = await setUp({
    script: [
      ...names.map((name) => use("small", name)),
      use("silent", "hang"),
      use("mute", "look"),
      use("absent", "look"),
      "Done.",
    ],
    config: {
      mcpServers: [
        { name: "small", ...smallServer },
        { name: "silent", ...smallServer, timeout: 0.2 },
        { name: "mute", ...smallServer, env: { GATE: "never" }, connectionTimeout: 200 },
        { name: "absent", command: "no-such-program" },
      ],
    },
  });
  const { texts, notices } = await turn(axle, ["--yes"]);
  expect(texts).toEqual([
    "after rubbish",
    'MCP server "small": It exited with code 3. It logged: Error: out of cheese',
    expect.stringMatching(/"small": It sent over 20000 messages/),
    expect.stringMatching(/"small": It sent a message of over 32 MB/),
    "seen",
    expect.stringMatching(/"silent": It did not answer in 0.2 s/),
    expect.stringMatching(/"mute": It did not start in 0.2 s/),
    expect.stringMatching(/"absent": The program "no-such-program" was not found/),
  ]);
  expect(notices).toMatch(/"small": It sends text that is not MCP/);
  expect(notices).toMatch(/"absent": The program/);
});

test("Cline's autoApprove, switches, deny rules and plan mode hold for both ways of calling", async () => {
  const both = (tool: string) => [use("small", tool), native(tool)];
  const axle = await setUp({
    script: [
      ...[...both("write"), ...both("grow"), ...both("crash"), ...both("hang"), "Done."],
      ...[...both("look"), ...both("write"), "Done."],
      ...[use("small", "write"), native("grow"), "Done."],
    ],
    config: { permissions: { deny: ["use_mcp_tool(small/crash)", "mcp__small__hang"] } },
  });
  const path = ".cline/data/settings/cline_mcp_settings.json";
  const settings = JSON.stringify({
    mcpServers: { small: { ...smallServer, autoApprove: ["look", "write", "crash", "hang"] } },
  });
  writeFiles(dirname(axle.home), { [path]: settings });

  expect((await turn(axle)).statuses).toBe("done done denied denied denied denied denied denied");
  expect((await turn(axle, ["--mode", "plan"])).statuses).toBe("done done denied denied");
  expect((await axle.run(["mcp", "call", "small", "crash"])).stderr).toContain("deny rule");

  await axle.run(["mcp", "off", "small", "write"]);
  await axle.run(["mcp", "approve", "small", "grow"]);
  expect((await turn(axle)).texts).toEqual([expect.stringContaining("turned off"), "grew"]);
  await axle.run(["mcp", "off", "small"]);
  expect((await axle.run(["mcp"])).stdout).toMatch(/small +off/);
  expect(readFileSync(join(dirname(axle.home), path), "utf8")).toBe(settings);
});

test("a workspace's servers wait for trust, get only their own keys, and show none", async () => {
  const env = { MY_TOKEN: `\${GIVEN}`, COLOUR: `\${SHADE:-green}` };
  const axle = await setUp({
    script: ["Done.", use("small", "keys"), "Done."],
    files: {
      ".mcp.json": JSON.stringify({ mcpServers: { small: { ...smallServer, env }, broken: { args: [] } } }),
      ".continue/mcpServers/bad.yaml": "mcpServers: [",
    },
  });
  const keys = { GIVEN: "token-0123456789", OTHER_API_KEY: "other-0123456789" };
  expect((await turn(axle, ["--yes"], keys)).notices).toMatch(/not trusted.*\.mcp\.json/);
  expect(offered(axle, 0)).not.toContain("use_mcp_tool");

  const { texts, notices } = await turn(axle, ["--yes", "--trust"], keys);
  expect(texts).toEqual(["[secret hidden by Axle] undefined green"]);
  expect(notices).toMatch(/bad\.yaml line 1/);
  expect(notices).toMatch(/"broken": .*neither a "command" nor a "url"/);
  expect((await axle.run(["mcp", "logs", "small"], { env: keys })).stdout).toContain(
    "my key is [secret hidden by Axle]",
  );
});

test("servers that a client attaches serve that task alone, and die with a killed core", async () => {
  const axle = await setUp({ script: [use("small", "pid"), "Done.", "Done."] });
  const client = await axle.serve();
  const [own, other] = [await client.request("task/create", {}), await client.request("task/create", {})];
  await expect(client.request("mcp/attach", { ...own, servers: [{ name: "x" }] })).rejects.toThrow(/neither/);
  await client.request("mcp/attach", { ...own, servers: small({ autoApprove: ["pid"] }).mcpServers });
  for (const task of [own, other]) {
    await client.request("turn/start", { ...task, text: "Go" });
    await client.next("turn.completed");
  }
  expect(offered(axle, 2)).not.toContain("use_mcp_tool");

  const pids = axle.lastSent(1).split(" ").map(Number);
  expect(pids.map(isAlive)).toEqual([true, true]);
  client.child.kill("SIGKILL");
  await expect.poll(() => pids.some(isAlive), { timeout: 20_000 }).toBe(false);
});

test("the server in load_mcp_documentation works when it is added as the text says", async () => {
  const axle = await setUp({ script: [{ calls: [{ name: "load_mcp_documentation", args: {} }] }, "Done."] });
  expect((await turn(axle)).texts).toEqual([SERVER_GUIDE]);

  writeFiles(axle.workspace, { "server.mjs": /```js\n(.*?)```/s.exec(SERVER_GUIDE)?.[1] ?? "" });
  symlinkSync(join(projectRoot, "node_modules"), join(axle.workspace, "node_modules"), "junction");
  await axle.run(["mcp", "add", "words", "--", "node", join(axle.workspace, "server.mjs")]);
  expect((await axle.run(["mcp", "call", "words", "count_words", '{"text":"a b"}'])).stdout).toBe("2\n");
});

test("a hook written for use_mcp_tool also vets a native call", async () => {
  const axle = await setUp({ script: [native("write"), "Done."], config: small() });
  const wanted = '"server_name":"small","tool_name":"write"';
  writeFiles(axle.home, {
    "hooks/PreToolUse": `#!/bin/sh\ngrep -q '${wanted}' && echo '{"cancel":true}'\nexit 0\n`,
  });
  chmodSync(join(axle.home, "hooks", "PreToolUse"), 0o755);
  await axle.run(["mcp"]);
  expect((await turn(axle, ["--yes"])).statuses).toBe("denied");
});

test("a server's key reaches no command's log, and a rule for a tool that is not yet listed is no fault", async () => {
  const server = { ...smallServer, env: { MY_TOKEN: "a-server-token" } };
  const axle = await setUp({
    files: { ".mcp.json": JSON.stringify({ mcpServers: { small: server } }) },
    config: { permissions: { deny: ["mcp__small__write"] } },
    script: [{ calls: [{ name: "execute_command", args: { command: "cat .mcp.json; seq 9000" } }] }, "Done."],
  });
  const { texts, notices } = await turn(axle, ["--yes", "--trust"]);
  const log = readFileSync(/is in (.*)\]/.exec(texts[0] ?? "")?.[1] ?? "", "utf8");
  expect([log.includes("MY_TOKEN"), log.includes("a-server-token"), notices]).toEqual([true, false, ""]);
});
