import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect as dial } from "node:net";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { encodeFrame, FrameDecoder } from "../../protocol/frames.ts";
import { streamPort } from "../../protocol/stream-port.ts";
import { connect, setUp } from "../../scripts/testing/axle.ts";

const frame = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
const request = (method, params) => encodeFrame({ jsonrpc: "2.0", id: method, method, params });
const hello = { protocolVersion: 1, client: { name: "test" }, workspaceRoots: [] };
const ping = encodeFrame({ jsonrpc: "2.0", id: "ping", method: "ping" });

function decode(stdout) {
  const messages = [];
  new FrameDecoder({
    message: (message) => messages.push(message),
    fault: () => messages.push("unreadable"),
  }).push(Buffer.from(stdout));
  return messages;
}

function socketPort(address) {
  const socket = dial(address);
  return streamPort(socket, socket);
}

async function listening(axle) {
  await vi.waitUntil(() => axle.output.stderr.includes("Listening"), 30_000);
  return Number(/:(\d+)/.exec(axle.output.stderr)?.[1]);
}

test.each([
  ["broken JSON", frame("{oops"), -32700, /not JSON/],
  ["a header with no length", "Content-Type: x\r\n\r\n", -32700, /Content-Length/],
  ["a batch", frame("[]"), -32600, /Batches/],
  ["a request with no method", frame('{"jsonrpc":"2.0","id":1}'), -32600, /"method"/],
  ["deep nesting", frame(`${"[".repeat(200_000)}${"]".repeat(200_000)}`), -32600, /Batches/],
  ["an unknown method", request("constructor", {}), -32601, /constructor/],
  ["a call before initialize", request("task/list", {}), -32002, /initialize/],
  ["a missing field", request("initialize", { ...hello, client: {} }), -32602, /client\.name/],
  [
    "a relative root",
    request("initialize", { ...hello, workspaceRoots: ["src"] }),
    -32602,
    /workspaceRoots\.0/,
  ],
  ["another version", request("initialize", { ...hello, protocolVersion: 2 }), -32011, /protocolVersion/],
  [
    "a wrong type",
    request("initialize", hello) + request("turn/start", { taskId: "x", text: 5 }),
    -32602,
    /text/,
  ],
])("%s gets its error, and the connection lives", async (_, input, code, message) => {
  const exited = await (await setUp()).run(["serve"], { input: input + ping });
  const answers = decode(exited.stdout);

  expect(answers.filter(({ error }) => error)).toMatchObject([
    { error: { code, message: expect.stringMatching(message) } },
  ]);
  expect(answers).toContainEqual({ jsonrpc: "2.0", id: "ping", result: "pong" });
  expect(exited.code).toBe(0);
});

test("a frame over 64 MB is refused on its header, and the one after it is answered", async () => {
  const axle = (await setUp()).start(["serve", "--stdio"]);
  const size = 64 * 1024 * 1024 + 1;
  axle.child.stdin.write(`Content-Length: ${size}\r\n\r\n`);
  await vi.waitUntil(() => axle.output.stdout.includes("64 MB"), 30_000);

  axle.child.stdin.write(Buffer.alloc(size));
  axle.child.stdin.end(ping);
  expect(decode((await axle.exited).stdout).at(-1).result).toBe("pong");
});

test("TCP wants its token, which it leaves in a private file", async () => {
  const { start, home, workspace } = await setUp();
  const axle = start(["serve", "--tcp", "0"]);
  const address = { host: "127.0.0.1", port: await listening(axle) };
  const file = join(home, "run", `tcp-${address.port}.token`);
  const token = readFileSync(file, "utf8");

  for (const wrong of [undefined, "", token.slice(1), `${token}0`]) {
    await expect(connect(socketPort(address), workspace, { token: wrong })).rejects.toThrow("token");
  }
  const client = await connect(socketPort(address), workspace, { token });
  expect(await client.request("task/list", {})).toEqual({ tasks: [] });
  expect(statSync(file).mode & 0o077).toBe(0);
  expect(axle.output.stderr).not.toContain(token);

  axle.child.kill();
  await axle.exited;
  expect(existsSync(file)).toBe(false);
});

test("TCP takes AXLE_TOKEN, and a port in use is named", async () => {
  const { start, run, workspace } = await setUp();
  const port = await listening(start(["serve", "--tcp", "0"], { AXLE_TOKEN: "chosen" }));

  const client = await connect(socketPort({ host: "127.0.0.1", port }), workspace, { token: "chosen" });
  expect(await client.request("ping", {})).toBe("pong");
  expect(await run(["serve", "--tcp", `${port}`])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("in use"),
  });
});

test("a socket is private, replaces a stale one, and never replaces a file or a live one", async () => {
  const { start, run, home, workspace } = await setUp();
  const path = join(home, "core.sock");
  const killed = start(["serve", "--socket", path]);
  await listening(killed);
  killed.child.kill("SIGKILL");
  await killed.exited;

  await listening(start(["serve", "--socket", path]));
  expect((await run(["serve", "--socket", path])).stderr).toContain("Another program");
  expect(statSync(path).mode & 0o077).toBe(0);
  expect(await (await connect(socketPort(path), workspace)).request("ping", {})).toBe("pong");

  writeFileSync(join(home, "notes"), "mine");
  expect((await run(["serve", "--socket", join(home, "notes")])).stderr).toContain("not a socket");
  expect(readFileSync(join(home, "notes"), "utf8")).toBe("mine");
});

test("a reloaded window rejoins its turn, answers the open approval, and the old core then exits", async () => {
  const edit = { calls: [{ name: "write_to_file", args: { path: "a.txt", content: "x" } }] };
  const { serve, read } = await setUp({ script: [edit, "Written.", "Still here."] });
  const before = await serve();
  const { taskId } = await before.request("task/create", {});
  await before.request("turn/start", { taskId, text: "go" });
  await before.next("approval.requested");
  before.child.stdin.end();

  const after = await serve();
  const { approvals, seq } = await after.request("task/read", { taskId });
  await after.request("task/subscribe", { taskId, afterSeq: seq });
  await after.request("approval/answer", { taskId, approvalId: approvals[0].approvalId, decision: "allow" });
  expect((await after.next("turn.completed")).status).toBe("done");
  expect([read("a.txt"), (await before.exited).code]).toEqual(["x", 0]);

  await after.request("turn/start", { taskId, text: "and now?" });
  await after.next("turn.completed");
  expect(
    after
      .items()
      .map(({ text }) => text)
      .slice(1),
  ).toEqual(["Written.", "and now?", "Still here."]);
});

test("a channel is a session of its own, and ends with its connection", async () => {
  const { serve, workspace } = await setUp({ script: ["Hello."] });
  const host = await serve();
  const inner = await connect(
    {
      listen: (listener) => void host.on("channel/message", ({ message }) => listener.message(message)),
      send: (message) => void host.request("channel/send", { channel: "gui", message }),
      close() {},
    },
    workspace,
  );

  const { taskId } = await inner.request("task/create", {});
  await inner.request("turn/start", { taskId, text: "hi" });
  expect((await inner.next("turn.completed")).status).toBe("done");
  expect(host.events).toEqual([]);

  host.child.stdin.end();
  expect((await host.exited).code).toBe(0);
});
