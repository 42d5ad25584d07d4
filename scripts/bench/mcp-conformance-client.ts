// The client that the conformance runner starts. The executable does all of MCP; this plays its user and its model.
import { spawn } from "node:child_process";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { createClient } from "../../protocol/client.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { startScriptedModel } from "../testing/scripted-model.ts";

const MAX_SIGN_INS = 3;
const {
  AXLE_EXECUTABLE = "",
  AXLE_SCRATCH = "",
  MCP_CONFORMANCE_SCENARIO: scenario = "",
  PATH,
} = process.env;
const given = JSON.parse(process.env.MCP_CONFORMANCE_CONTEXT ?? "{}");

const oauth = {
  clientId: scenario.endsWith("cimd")
    ? "https://conformance-test.local/client-metadata.json"
    : given.client_id,
  clientSecret: given.client_secret,
  privateKey: given.private_key_pem,
  algorithm: given.signing_algorithm,
  grant: scenario.includes("client-credentials") ? "client_credentials" : undefined,
};

let tools: string[] = [];
const model = await startScriptedModel(({ body }) => {
  if (body.messages.at(-1)?.role === "tool" || tools.length === 0) return "Done.";
  const call = (tool_name: string) => ({ server_name: "tested", tool_name, arguments: { a: 2, b: 3 } });
  return { calls: tools.map((name) => ({ name: "use_mcp_tool", args: call(name) })) };
});

const home = await mkdtemp(join(AXLE_SCRATCH, "home-"));
const config = {
  models: [{ name: "scripted", provider: "openai", model: "scripted", apiBase: model.url }],
  mcpServers: [{ name: "tested", url: process.argv.at(-1), oauth }],
};
await Bun.write(join(home, "config.yaml"), JSON.stringify(config));

const env = { PATH, HOME: home, AXLE_HOME: home, AXLE_DISCOVER: "0", AXLE_KEYCHAIN: "0" };
const axle = spawn(AXLE_EXECUTABLE, ["serve"], { cwd: home, env, stdio: ["pipe", "pipe", "inherit"] });
const client = createClient(streamPort(axle.stdout, axle.stdin));
await client.request("initialize", {
  protocolVersion: 1,
  client: { name: "conformance" },
  workspaceRoots: [home],
});

const status = async (wait: boolean) => (await client.request("mcp/list", { wait })).servers[0];

async function callEveryTool(): Promise<void> {
  const { taskId } = await client.request("task/create", {});
  const ended = Promise.withResolvers<void>();
  const stop = client.on("task/event", ({ event }) => {
    if (event.type === "turn.completed") ended.resolve();
    if (event.type !== "question.asked") return;
    void client.request("question/answer", {
      taskId,
      questionId: event.questionId,
      answer: event.options[0],
    });
  });
  await client.request("turn/start", { taskId, text: "Call every tool.", yes: true });
  await ended.promise;
  stop();
}

try {
  for (let signIns = 0; ; signIns++) {
    const server = await status(true);
    tools = server?.tools.map(({ name }) => name) ?? [];
    if (server?.state === "ready") await callEveryTool();
    if ((await status(false))?.state !== "signIn" || signIns === MAX_SIGN_INS - 1) break;
    await fetch((await client.request("mcp/signIn", { server: "tested" })).url);
  }
} catch (error) {
  // Some scenarios want a refusal. The runner judges by what its servers saw.
  console.error(error);
}
console.error((await client.request("mcp/logs", { server: "tested" })).text);
axle.on("exit", () => process.exit(0)).stdin.end();
