import { generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { privateAuthority, startProxy } from "../../core/models/test/private-network.ts";
import {
  eventsOf,
  type OwnWire,
  serveReplies,
  THOUGHT,
  WIRES,
} from "../../core/models/test/vendor-replies.ts";
import { streamOf, vendorServer } from "../../core/models/test/vendor-server.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

/** Axle never asks a cloud's metadata address unless the config says so. This holds even if that breaks. */
const NO_METADATA = { AWS_EC2_METADATA_DISABLED: "true", METADATA_SERVER_DETECTION: "none" };

async function readingTask(wire: OwnWire, settings: object = {}) {
  const { url, requests } = serveReplies(wire, [eventsOf(wire), eventsOf(wire, "It says plum.")]);
  const axle = await setUp({
    files: { "a.txt": "plum\n" },
    modelConfig: { ...WIRES[wire], apiBase: url, ...settings },
  });
  const run = (env?: object, ...flags: string[]) =>
    axle.run(["run", ...flags, "Read a.txt"], { env: { ...NO_METADATA, ...env } });
  return { requests, run, user: String(axle.env.HOME) };
}

test.each(Object.keys(WIRES) as OwnWire[])(
  "a task with thinking and a tool call runs on %s, and has a cost",
  async (wire) => {
    const { run, requests } = await readingTask(wire);
    const { code, stdout, stderr } = await run({}, "--json");
    expect([code, stderr]).toEqual([0, ""]);
    expect(requests[1]?.raw).toContain("plum");
    expect(requests[1]?.raw).toContain(THOUGHT);
    const events = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).event);
    const { turn, window } = events.findLast(({ type }) => type === "usage.updated");
    expect(Math.sign(turn.cost ?? -1)).toBe(wire === "ollama" ? 0 : 1);
    expect(window.used).toBe(1050);
  },
);

test("Bedrock says how to log in, and then signs with the role of a profile", async () => {
  const expiration = new Date(Date.now() + 3_600_000).toISOString();
  const keys = `<AccessKeyId>ASIAROLE</AccessKeyId><SecretAccessKey>role-secret</SecretAccessKey><SessionToken>role-token</SessionToken><Expiration>${expiration}</Expiration>`;
  const sts = vendorServer(
    () =>
      new Response(
        `<AssumeRoleResponse><AssumeRoleResult><Credentials>${keys}</Credentials></AssumeRoleResult></AssumeRoleResponse>`,
      ),
  );
  const { run, requests, user } = await readingTask("bedrock", {
    apiKey: undefined,
    env: { region: "eu-west-1" },
  });
  const env = { AWS_ENDPOINT_URL: sts.url };
  expect(await run(env)).toMatchObject({ code: 1, stderr: expect.stringContaining("aws sso login") });

  writeFiles(user, {
    ".aws/credentials": "[me]\naws_access_key_id = AKIAME\naws_secret_access_key = my-secret\n",
    ".aws/config": "[profile bedrock]\nrole_arn = arn:aws:iam::123456789012:role/r\nsource_profile = me\n",
  });
  expect(await run(env)).toMatchObject({ code: 0, stdout: "It says plum.\n" });
  expect(sts.requests).toHaveLength(1);
  expect(requests[1]?.headers.get("authorization")).toMatch(
    /Credential=ASIAROLE\/\d+\/eu-west-1\/bedrock\/aws4_request/,
  );
});

test.each<[OwnWire, string]>([
  ["gemini", "google/models/gemini-3-pro-preview:streamGenerateContent?alt=sse"],
  ["anthropic", "anthropic/models/claude-sonnet-4-5:streamRawPredict"],
])("Vertex says how to log in, and then runs %s with a service account", async (wire, route) => {
  const { run, requests, user } = await readingTask(wire, { provider: "vertexai", apiKey: undefined });
  expect((await run()).stderr).toContain("gcloud auth application-default login");

  const private_key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
    type: "pkcs8",
    format: "pem",
  });
  writeFiles(user, {
    "key.json": JSON.stringify({
      type: "service_account",
      project_id: "p",
      client_email: "a@p.example",
      private_key,
    }),
  });
  // The account signs its own token. Should it ask Google for one, that request would stop at this proxy.
  const env = {
    GOOGLE_APPLICATION_CREDENTIALS: join(user, "key.json"),
    HTTPS_PROXY: vendorServer(() => new Response("", { status: 403 })).url,
  };
  expect(await run(env)).toMatchObject({ code: 0, stdout: "It says plum.\n" });
  expect(requests[1]?.path).toBe(`/projects/p/locations/us-central1/publishers/${route}`);
  expect(requests[1]?.headers.get("authorization")).toMatch(/^Bearer ey/);
  expect(requests[1]?.raw).toContain("c2lnbmVk");
});

test("HTTPS_PROXY and the system's store carry a task to a server with a private authority", async () => {
  const { folder, server } = privateAuthority();
  const { port } = vendorServer(() => streamOf("anthropic", eventsOf("anthropic", "Through.")), server);
  const proxy = await startProxy(port);
  const { run } = await readingTask("anthropic", { apiBase: `https://model.localhost:${port}/v1` });
  const env = { HTTPS_PROXY: `http://me:pw@${proxy.host}` };

  expect(await run(env)).toMatchObject({ code: 1, stderr: expect.stringContaining("caBundlePath") });
  expect(await run({ ...env, SSL_CERT_FILE: join(folder, "ca.pem") })).toMatchObject({
    code: 0,
    stdout: "Through.\n",
  });
  expect(proxy.heads.at(-1)).toMatch(new RegExp(`^CONNECT model.localhost:.*Basic ${btoa("me:pw")}`, "s"));
});

test("the user is told when a fallback takes over", async () => {
  const limited = vendorServer(
    () => new Response("Slow down", { status: 429, headers: { "retry-after": "60" } }),
  );
  const spare = serveReplies("gemini", [eventsOf("gemini", "Here.")]);
  const models = [
    { ...WIRES.anthropic, name: "Main", apiBase: limited.url, fallbacks: ["Spare"] },
    { ...WIRES.gemini, name: "Spare", apiBase: spare.url },
  ];
  const axle = await setUp({ config: { models } });
  expect(await axle.run(["run", "Hi"])).toMatchObject({
    code: 0,
    stdout: "Here.\n",
    stderr: expect.stringContaining("Slow down. Going on with Spare."),
  });
});

test("llm/streamChat streams one answer with no task, and a cancel closes the request", async () => {
  const axle = await setUp({
    script: [
      { reasoning: "Hm.", text: "Two words" },
      { text: "Endless", hang: true },
    ],
  });
  const client = await axle.serve();
  const controller = new AbortController();
  const deltas: string[] = [];
  client.on("llm/delta", ({ streamId, text }) =>
    streamId === "second" ? controller.abort() : void deltas.push(text),
  );

  const messages = [
    { role: "system" as const, content: "Be brief." },
    { role: "user" as const, content: "Hi" },
  ];
  expect(await client.request("llm/streamChat", { messages })).toMatchObject({
    text: "Two words",
    reasoning: "Hm.",
    usage: { cost: null },
  });
  expect(deltas).toEqual(["Hm.", "Two ", "words"]);
  expect(axle.model.requests[0]?.body).toMatchObject({ messages });

  await expect(
    client.request("llm/streamChat", { messages, streamId: "second" }, controller.signal),
  ).rejects.toThrow();
  await axle.model.requests[1]?.closed;
});
