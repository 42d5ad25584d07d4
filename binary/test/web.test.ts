import { chmodSync, existsSync, readFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { newPage, startWeb } from "../../scripts/testing/browser.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

const UPGRADE = {
  Connection: "Upgrade",
  Upgrade: "websocket",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": Buffer.alloc(16).toString("base64"),
};

function get(base: string, path: string, headers: Record<string, string> = {}): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    request(new URL(path, base), { headers }, (response) => resolve(response.resume()))
      .on("error", reject)
      .end();
  });
}

test("only /health is open; the page needs the token, and its cookie does not open the protocol", async () => {
  const { url } = await startWeb(await setUp());
  const status = async (path: string, headers = {}) => (await get(url, path, headers)).statusCode;
  expect([await status("/health"), await status("/"), await status("/?token=wrong")]).toEqual([
    200, 401, 401,
  ]);

  const { headers } = await get(url, url);
  expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(headers["content-security-policy"]).not.toContain("unsafe");

  const Cookie = headers["set-cookie"]?.[0]?.split(";")[0] ?? "";
  expect(Cookie).not.toContain(new URL(url).searchParams.get("token"));
  expect(await status("/", { Cookie })).toBe(200);
  expect(await status("/..%2f..%2fconfig.yaml", { Cookie })).toBe(404);
  expect(await status("/ws", { Cookie, ...UPGRADE })).toBe(401);
});

test("another Host or Origin is refused, even with the token", async () => {
  const { url } = await startWeb(await setUp());
  const socket = `/ws${new URL(url).search}`;
  for (const foreign of [{ Host: "axle.invalid" }, { Origin: "http://127.0.0.1:1" }, { Origin: "null" }]) {
    expect((await get(url, url, foreign)).statusCode).toBe(403);
    expect((await get(url, socket, { ...UPGRADE, ...foreign })).statusCode).toBe(403);
  }
});

test("the WebSocket speaks the protocol, and outlives a frame that is not JSON", async () => {
  const { url } = await startWeb(await setUp());
  const socket = new WebSocket(url.replace("http", "ws").replace("/?", "/ws?"));
  const answers: unknown[] = [];
  socket.onopen = () => {
    socket.send("{");
    socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "ping" }));
  };
  await new Promise((resolve) => {
    socket.onmessage = ({ data }) => answers.push(JSON.parse(data)) === 2 && resolve(socket.close());
  });
  expect(answers).toMatchObject([{ error: { code: -32700 } }, { id: 1, result: "pong" }]);
});

test("a port in use and a missing folder are named", async () => {
  const setting = await setUp();
  const { port } = new URL((await startWeb(setting)).url);
  expect(await setting.run(["web", "--no-open", "--port", port])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`port ${port}: it is in use`),
  });
  expect(await setting.run(["web", "--no-open", "nowhere"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nowhere is not a folder"),
  });
});

test.runIf(process.platform === "linux")(
  "--app hands the browser a ticket that works once, for a page that can be installed",
  async () => {
    const programs = tempFolder({ chromium: '#!/bin/sh\necho "$1" > "$0.argument"\n' });
    chmodSync(join(programs, "chromium"), 0o755);
    const record = join(programs, "chromium.argument");
    (await setUp()).start(["web", "--app", "--port", "0"], { PATH: programs });
    await expect
      .poll(() => existsSync(record) && readFileSync(record, "utf8"), { timeout: 20_000 })
      .toMatch(/^--app=.*ticket=.*\n/);

    const address = readFileSync(record, "utf8").trim().replace("--app=", "");
    const page = await newPage();
    await page.goto(address);
    await page.getByRole("textbox", { name: "Message" }).waitFor();
    expect((await get(address, address)).statusCode).toBe(401);

    const { errors, data } = await (await page.context().newCDPSession(page)).send("Page.getAppManifest");
    expect(errors).toEqual([]);
    expect(JSON.parse(data ?? "")).toMatchObject({ name: "Axle", display: "standalone" });
  },
);
