import { execFileSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Client } from "../../protocol/client.ts";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";
import { startSite } from "../../scripts/testing/web-site.ts";

const PROJECT = {
  "src/cart.ts":
    "const RATE = 2;\n\nexport function totalPrice(n: number) {\n  return n * RATE;\n}\n\nexport class Basket {}\n",
  "src/.env": "PRICE=LEAK totalPrice",
  "src/own.ts": "export function totalLEAK() {} // totalPrice",
  "src/diary.ts": "export function totalPriceLEAK() {}",
  ".axleignore": "own.ts",
};
const DENY_DIARY = { permissions: { deny: ["read_file(diary.ts)"] } };

function attacher(client: Client) {
  return async (provider: string, input?: string): Promise<string> =>
    (await client.request("context/resolve", { provider, input })).items
      .map(({ content }) => content)
      .join("\n");
}

function git(cwd: string, ...args: string[]): void {
  execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd });
}

test("the workspace's providers find its code, and none gives a secret, ignored or denied file", async () => {
  const { serve, workspace } = await setUp({ files: PROJECT, config: DENY_DIARY });
  const paths = ["src/cart.ts", "src/.env", "src/own.ts", "src/diary.ts"].map((name) =>
    join(workspace, name),
  );
  const client = await serve({
    "host/openFiles": () => ({ paths, active: paths[0] }),
    "host/terminalText": () => ({ name: "sh", text: `${"old\n".repeat(20_000)}\x1b[31mfailed\x1b[0m` }),
    "host/diagnostics": () => ({
      diagnostics: paths.map((path, at) => ({
        path,
        line: 1,
        severity: "error",
        message: at ? "LEAK" : "Bad",
      })),
    }),
  });
  const attach = attacher(client);

  const { choices } = await client.request("context/search", { provider: "code", query: "totpri" });
  expect(choices.map(({ title }) => title)).toEqual(["totalPrice"]);
  expect(await attach("code", choices[0]?.id)).toBe(
    "export function totalPrice(n: number) {\n  return n * RATE;\n}",
  );
  expect((await client.request("context/search", { provider: "folder", query: "sr" })).choices[0]?.id).toBe(
    "src",
  );

  const cases = [
    ["folder", "src", "const RATE"],
    ["codebase", "total price", "n * RATE"],
    ["search", "totalPrice(n", "3: export function"],
    ["search", "totalprice", "src/cart.ts"],
    ["tree", undefined, "  src/\n"],
    ["repo-map", ".", "export class Basket"],
    ["currentFile", undefined, "const RATE"],
    ["open", undefined, "const RATE"],
    ["problems", undefined, "src/cart.ts:1: error: Bad"],
    ["terminal", undefined, "old\nfailed"],
  ] as const;
  for (const [provider, input, expected] of cases) {
    const content = await attach(provider, input);
    expect(content, provider).toContain(expected);
    expect(content, provider).not.toMatch(/LEAK|own\.ts|diary/);
  }
  await expect(attach("search", "--files")).rejects.toThrow("No file holds");
  await expect(attach("diff")).rejects.toThrow("not in a git repository");
});

test("@diff and @commit leave out secrets, take no flag, and run no program of the repository", async () => {
  const { serve, workspace } = await setUp({
    files: { ...PROJECT, "a*": "star\n", old: "file\n" },
    config: DENY_DIARY,
  });
  const attach = attacher(await serve());
  git(workspace, "init", "--quiet");
  git(workspace, "add", ".");
  expect(await attach("diff")).toContain("+const RATE");
  git(workspace, "commit", "--quiet", "-m", "Start the shop");
  await expect(attach("diff")).rejects.toThrow("Every change is committed");

  rmSync(join(workspace, "old"));
  writeFiles(workspace, { "old/.env": "LEAK=1", "a*": "comet\n", "a.env": "LEAK=2" });
  git(workspace, "mv", "src/.env", "settings.txt");
  git(workspace, "add", ".");
  writeFiles(workspace, { "src/own.ts": "LEAK", "grüße.txt": "hello\n", "new.pem": "LEAK" });

  const [changes, commit] = [await attach("diff"), await attach("commit", "HEAD")];
  expect(changes).toContain("-star\n+comet");
  expect(changes).toContain("grüße.txt (untracked)\n+hello");
  expect(commit).toMatch(/Start the shop.*\+const RATE/s);
  expect(changes + commit).not.toContain("LEAK");

  await expect(attach("commit", "--output=ran")).rejects.toThrow("There is no commit");
  git(workspace, "config", "core.fsmonitor", "touch ran");
  await expect(attach("diff")).rejects.toThrow("core.fsmonitor");
  expect(existsSync(join(workspace, "ran"))).toBe(false);
});

test("@docs reads one site once, within its folder, and finds the passage", async () => {
  const other = startSite({ "/": "<p>Elsewhere</p>" });
  const site = startSite({
    "/guide/": `<nav><a href="retry#top">R</a> <a href="/blog">B</a> <a href="away">A</a> <a href="${other.url}">O</a></nav><h1>Welcome</h1>`,
    "/guide/retry":
      '<title>Retries</title><p>Set max_backoff to cap the delay.</p><a href="./">Home</a><a href="gone">G</a>',
    "/guide/away": () => Response.redirect(other.url),
  });
  const attach = attacher(
    await (await setUp({ config: { docs: [{ name: "Lib", startUrl: `${site.url}/guide/` }] } })).serve(),
  );

  expect(await attach("docs", "how to cap the backoff")).toMatch(
    /^From http:.*\/guide\/retry\n.*Set max_backoff/s,
  );
  expect(await attach("docs", "lib welcome")).toContain("# Welcome");
  expect(site.requested.sort()).toEqual(["/guide/", "/guide/away", "/guide/gone", "/guide/retry"]);
  expect(other.requested).toEqual([]);
});

test("@web, @issue and @http speak their services' formats, and are absent until configured", async () => {
  const token = "ghp_0123456789abcdef";
  const issue = { number: 7, title: "Cart is empty", state: "open", body: null, user: null, comments: 1 };
  const site = startSite({
    "/searx/search": () =>
      Response.json({ results: [{ title: "Hit", url: "https://a.example", content: "From SearXNG" }] }),
    "/brave/search": ({ headers }) =>
      Response.json({
        web: {
          results: [{ title: "Hit", url: "u", description: `Key ${headers.get("x-subscription-token")}` }],
        },
      }),
    "/repos/o/r/issues": () => Response.json([issue]),
    "/repos/o/r/issues/7": () => Response.json(issue),
    "/repos/o/r/issues/7/comments": ({ headers }) =>
      Response.json([
        { user: { login: "u" }, body: `${headers.get("authorization") === `Bearer ${token}`} ${token}` },
      ]),
    "/own": async (request) =>
      Response.json({ name: "Echo", description: "", content: await request.text() }),
  });
  const context = [
    { provider: "web", params: { service: "searxng", apiBase: `${site.url}/searx/` } },
    {
      provider: "issue",
      params: { repos: [{ owner: "o", repo: "r" }], githubToken: token, apiBase: site.url },
    },
    { provider: "http", name: "Our wiki", params: { url: `${site.url}/own`, options: { depth: 2 } } },
    { provider: "http", params: { url: "wiki" } },
  ];
  const { serve, workspace } = await setUp({ config: { context } });
  const client = await serve();
  const attach = attacher(client);

  expect(await attach("web", "a&b=c")).toBe("Hit\nhttps://a.example\nFrom SearXNG");
  expect(site.requested).toEqual(["/searx/search?q=a%26b%3Dc&format=json"]);
  const { choices } = await client.request("context/search", { provider: "issue", query: "cart" });
  const thread = await attach("issue", choices[0]?.id);
  expect(thread).toMatch(/^# Cart is empty.*u wrote:\ntrue /s);
  expect(thread).not.toContain(token);
  await expect(attach("issue", "8")).rejects.toThrow("404. A private repository");
  expect(JSON.parse(await attach("Our-wiki", "q"))).toEqual({
    query: "q",
    fullInput: "q",
    options: { depth: 2 },
    workspacePath: workspace,
  });
  await expect(attach("http", "q")).rejects.toThrow("params.url: must be an http");

  const brave = { provider: "web", params: { service: "brave", apiKey: "k1", apiBase: `${site.url}/brave` } };
  const attachOther = attacher(await (await setUp({ config: { context: [brave] } })).serve());
  expect(await attachOther("web", "q")).toContain("Key k1");
  await expect(attachOther("issue", "7")).rejects.toThrow("no context provider");
});

test("axle run attaches what its prompt mentions, and says what it could not", async () => {
  const site = startSite({ "/page": "<h2>Prices</h2>" });
  const { run, lastSent } = await setUp({ files: { ...PROJECT, "my notes.md": "NOTES" }, script: ["Seen."] });
  const prompt = `Explain @code:Basket, @"my notes.md" (@${site.url}/page) @src/.env @src/gone.ts @Override \`@tree\` a@src/cart.ts`;
  const { code, stderr } = await run(["run", prompt], { input: "@src/cart.ts" });

  expect(code).toBe(0);
  expect(lastSent()).toMatch(/export class Basket.*NOTES.*## Prices.*Explain @code:Basket/s);
  expect(lastSent()).not.toMatch(/RATE|LEAK|File tree/);
  expect(stderr).toMatch(/gone\.ts is no file.*\.env was not attached/s);
  expect(stderr).not.toContain("Override");
});
