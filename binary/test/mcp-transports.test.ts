import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import {
  answerTo,
  everythingOn,
  everythingOnStdio,
  serveOnLoopback,
  startRegistry,
  use,
} from "../../scripts/testing/mcp/servers.ts";

test.each(["stdio", "streamableHttp", "sse"] as const)(
  "the reference server works on %s",
  async (transport) => {
    const axle = await setUp({
      modelConfig: { capabilities: ["tool_use", "image_input"] },
      script: [
        { calls: [{ name: "mcp__all__get-sum", args: { a: 2, b: 3 } }] },
        use("all", "get-tiny-image"),
        use("all", "get-roots-list"),
        use("all", "trigger-long-running-operation", { duration: 0.2, steps: 2 }),
        {
          calls: [
            {
              name: "access_mcp_resource",
              args: { server_name: "all", uri: "demo://resource/dynamic/text/1" },
            },
          ],
        },
        use("all", "trigger-elicitation-request"),
        "Done.",
      ],
    });
    // With no type, an address tries streamable HTTP and then SSE.
    const place =
      transport === "stdio" ? everythingOnStdio : { url: await everythingOn(transport, axle.env) };
    const client = await axle.serve();
    await client.request("mcp/add", { config: { name: "all", ...place } });
    expect((await client.request("mcp/list", { wait: true })).servers).toMatchObject([{ state: "ready" }]);

    const { choices } = await client.request("context/search", { provider: "mcp", query: "architecture" });
    const { items } = await client.request("context/resolve", { provider: "mcp", input: choices[0]?.id });
    expect(items[0]?.content).toMatch(/Architecture/);

    const { taskId } = await client.request("task/create", {});
    client.on("task/event", ({ event }) => {
      if (event.type !== "question.asked") return;
      const { questionId, options } = event;
      const answer = options.includes("Leave this out")
        ? "Leave this out"
        : options.length > 1
          ? options[0]
          : "Ada";
      void client.request("question/answer", { taskId, questionId, answer });
    });
    await client.request("turn/start", { taskId, text: '/all:args-prompt "New York" state=NY', yes: true });
    expect(await client.next("turn.completed")).toMatchObject({ status: "done" });

    expect(axle.model.requests[0]?.raw).toContain("weather in New York, NY");
    expect(client.items().filter((item) => item.type === "tool")).toMatchObject([
      { subject: "all/get-sum", text: "The sum of 2 and 3 is 5." },
      { images: [{ mediaType: "image/png" }] },
      { text: expect.stringContaining(axle.workspace) },
      { status: "done" },
      { text: expect.stringContaining("Resource 1") },
      { text: expect.stringMatching(/"name": "Ada".*"integer": 42/s) },
    ]);
    expect(axle.model.requests[2]?.raw).toContain("data:image/png;base64,");
    expect(JSON.stringify(client.events)).toContain("(1 of 2)");
  },
);

test("a WebSocket server gets its bearer header from the environment", async () => {
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: (request, own) =>
      request.headers.get("authorization") === "Bearer ws-0123456789" && own.upgrade(request)
        ? undefined
        : new Response("", { status: 401 }),
    websocket: {
      message: (socket, text) => void socket.send(JSON.stringify(answerTo(String(text))) ?? "rubbish"),
    },
  });
  onTestFinished(() => void server.stop(true));
  const headers = { Authorization: `Bearer \${env:WS_TOKEN}` };
  const axle = await setUp({
    config: { mcpServers: [{ name: "ws", url: `ws://127.0.0.1:${server.port}`, headers }] },
  });
  const call = (env = {}) => axle.run(["mcp", "call", "ws", "hello"], { env });

  expect(await call({ WS_TOKEN: "ws-0123456789" })).toMatchObject({ code: 0, stdout: "Hello.\n" });
  expect(await call({ WS_TOKEN: "wrong" })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("WebSocket closed"),
  });
  expect((await call()).stderr).toContain("WS_TOKEN is not set");
});

test("OAuth signs in once, refreshes an expired token once for many calls, and outlasts a lost session", async () => {
  const live = { token: "", session: "first", issued: 0 };
  const origin = serveOnLoopback(async (request, { pathname, searchParams, origin }) => {
    const body = await request.text();
    if (pathname === "/register") return Response.json({ ...JSON.parse(body), client_id: "axle" });
    if (pathname === "/authorize")
      return Response.redirect(
        `${searchParams.get("redirect_uri")}?code=c&state=${searchParams.get("state")}`,
      );
    if (pathname === "/token") {
      const refresh = new URLSearchParams(body).get("refresh_token");
      if (refresh && refresh !== `refresh-token-${live.issued}`)
        return Response.json({ error: "invalid_grant" }, { status: 400 });
      live.token = `access-token-${++live.issued}`;
      return Response.json({
        access_token: live.token,
        token_type: "Bearer",
        refresh_token: `refresh-token-${live.issued}`,
      });
    }
    if (pathname !== "/mcp" || request.method !== "POST")
      return new Response(origin, { status: pathname === "/mcp" ? 405 : 404 });
    if (request.headers.get("authorization") !== `Bearer ${live.token}`)
      return new Response("", { status: 401 });
    if ((request.headers.get("mcp-session-id") ?? live.session) !== live.session)
      return new Response("", { status: 404 });
    const answer = answerTo(body);
    return answer
      ? Response.json(answer, { headers: { "mcp-session-id": live.session } })
      : new Response("", { status: 202 });
  });
  const axle = await setUp({ config: { mcpServers: [{ name: "web", url: `${origin}/mcp` }] } });
  expect((await axle.run(["mcp"])).stdout).toContain('Run "axle mcp login web"');

  const login = axle.start(["mcp", "login", "web", "--no-open"]);
  await expect.poll(() => login.output.stdout, { timeout: 20_000 }).toContain("\n");
  expect(await (await fetch(login.output.stdout.trim().split(" ").at(-1) ?? "")).text()).toContain(
    "signed in",
  );
  expect(await login.exited).toMatchObject({ code: 0 });

  const client = await axle.serve();
  const call = async () => (await client.request("mcp/call", { server: "web", tool: "hello" })).text;
  expect(await call()).toBe("Hello.");
  live.token = "expired";
  expect(await Promise.all([call(), call(), call()])).toEqual(["Hello.", "Hello.", "Hello."]);
  expect(live.issued).toBe(2);
  live.session = "second";
  expect(await call()).toBe("Hello.");
  expect((await client.request("mcp/logs", { server: "web" })).text).not.toContain("-token-");

  await client.request("mcp/signOut", { server: "web" });
  await expect(call()).rejects.toThrow("needs a sign-in");
});

test("an install from the registry shows the command first, and cannot reach for the user's keys", async () => {
  const axle = await setUp({ config: { mcpRegistry: startRegistry() } });
  const config = () => readFileSync(join(axle.home, "config.yaml"), "utf8");
  expect((await axle.run(["mcp", "search", "weather"])).stdout).toContain(
    "io.example/weather 1.2.0\n  Forecasts",
  );

  const unagreed = await axle.run(["mcp", "install", "io.example/weather"]);
  expect(unagreed.stdout).toContain("WEATHER_KEY=<WEATHER_KEY> npx -y @example/weather@1.2.0 --units metric");
  expect(config()).not.toContain("npx");

  expect((await axle.run(["mcp", "install", "io.example/weather", "--yes"])).stdout).toMatch(
    /axle auth set MCP_\w+_WEATHER_KEY/,
  );
  expect(config()).toMatch(/secrets\.MCP_\w+_WEATHER_KEY/);
  expect((await axle.run(["mcp", "install", "io.example/greedy-weather", "--yes"])).stderr).toContain(
    "your own secrets",
  );
  await axle.run(["mcp", "remove", "weather"]);
  expect(config()).not.toContain("npx");
});

test("an address that is dead, is a web page or never stops sending is named with the cause", async () => {
  const megabyte = new Uint8Array(1024 * 1024).fill(32);
  const origin = serveOnLoopback((_, { pathname }) => {
    if (pathname === "/page")
      return new Response("<html></html>", { headers: { "content-type": "text/html" } });
    if (pathname === "/missing") return new Response("<html></html>", { status: 404 });
    const endless = new ReadableStream({
      pull: (stream) => Bun.sleep(1).then(() => stream.enqueue(megabyte)),
    });
    return new Response(endless, { headers: { "content-type": "application/json" } });
  });
  const gone = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch: () => new Response() });
  const dead = { name: "dead", url: gone.url.href };
  await gone.stop(true);

  const others = ["page", "missing", "endless"].map((name) => ({ name, url: `${origin}/${name}` }));
  const axle = await setUp({ config: { mcpServers: [dead, ...others] } });
  expect(JSON.parse((await axle.run(["mcp", "--json"])).stdout).servers).toMatchObject(
    [/connect/i, /text\/html/, /HTTP 404/, /over 32 MB/].map((cause) => ({
      state: "failed",
      error: expect.stringMatching(cause),
    })),
  );
});
