// An MCP server on stdio that misbehaves on demand. TOOLS adds that many tools, and GATE names a file to wait for.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const send = (message) => process.stdout.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);

function flood(text) {
  process.stdout.write(text, () => setImmediate(flood, text));
}

/** A tool that returns nothing never answers. */
const tools = {
  look: () => "seen",
  write: () => "written",
  pid: () => `${process.pid} ${spawn("sleep", ["600"], { stdio: "ignore" }).pid}`,
  keys() {
    console.error(`my key is ${process.env.MY_TOKEN}`);
    return `${process.env.MY_TOKEN} ${process.env.OTHER_API_KEY} ${process.env.COLOUR}`;
  },
  grow() {
    tools.grown = () => "grown";
    send({ method: "notifications/tools/list_changed" });
    return "grew";
  },
  rubbish() {
    process.stdout.write('Listening!\n{"half":\n\u001b[31m\u0000\n');
    return "after rubbish";
  },
  crash() {
    console.error("Error: out of cheese");
    process.exit(3);
  },
  hang() {},
  flood: () => flood("noise\n".repeat(10_000)),
  endless: () => flood("x".repeat(1_000_000)),
};
for (let count = 0; count < Number(process.env.TOOLS ?? 0); count++) {
  tools[`report_on_region_${count}`] = () => `region ${count}`;
}

const PAGE = 50;
const methods = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: { listChanged: true } },
    serverInfo: { name: "small", version: "1" },
  }),
  ping: () => ({}),
  "tools/list"({ cursor = "0" }) {
    const names = Object.keys(tools);
    const end = Number(cursor) + PAGE;
    return {
      nextCursor: end < names.length ? String(end) : undefined,
      tools: names.slice(end - PAGE, end).map((name) => ({
        name,
        description: `The tool that does ${name}, and tells how it went.`,
        inputSchema: { type: "object", properties: { detail: { type: "string" } } },
        annotations: { readOnlyHint: name === "look" },
      })),
    };
  },
  "tools/call"({ name }) {
    const text = tools[name]();
    return text && { content: [{ type: "text", text }] };
  },
};

while (process.env.GATE && !existsSync(process.env.GATE)) await sleep(10);
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params = {} } = JSON.parse(line);
  const result = methods[method]?.(params);
  if (result) send({ id, result });
}
