import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { finishedItems, jsonEvents, setUp } from "../../scripts/testing/axle.ts";
import type { Reply, Script } from "../../scripts/testing/scripted-model.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";
import { startSite } from "../../scripts/testing/web-site.ts";

const call = (name: string, args: object): Reply => ({ calls: [{ name, args }] });
const browse = (action: string, args = {}): Reply => call("browser_action", { action, ...args });

/** Each step sees the latest tool result, and can pick an element from its outline as a model would. */
function steps(...list: (Reply | ((element: (label: string) => number) => Reply))[]): Script {
  return ({ body }, index) => {
    const outline = String(body.messages.findLast(({ role }) => role === "tool")?.content);
    const step = list[index] ?? "Done.";
    return typeof step === "function"
      ? step((label) => Number(new RegExp(`\\[(\\d+)\\] ${label}`).exec(outline)?.[1]))
      : step;
  };
}

test("the agent sees a page's bug in Chromium, fixes it and checks the fix", async () => {
  const files = {
    "index.html": `<!doctype html><meta charset="utf-8"><title>Greeter</title><input aria-label="Name" value="old">
      <button>Greet</button><p id="out"></p><div style="height: 2000px"></div>
      <script src="app.js"></script><script src="own.js"></script>`,
    "app.js": `document.querySelector("button").onclick = () => {
      document.querySelector("#output").textContent = "Hello, " + document.querySelector("input").value;
    };`,
    "own.js": 'console.log("LEAK")',
    ".axleignore": "own.js",
  };
  const temp = tempFolder();
  const { run, model } = await setUp({
    files,
    script: steps(
      call("load_tools", { names: ["browser_action"] }),
      browse("launch", { url: "./index.html" }),
      (element) => browse("click", { element: element("button") }),
      call("read_file", { path: "app.js" }),
      call("replace_in_file", { path: "app.js", edits: [{ search: "#output", replace: "#out" }] }),
      browse("reload"),
      (element) => browse("type", { element: element("textbox"), text: "Zoë" }),
      (element) => browse("click", { element: element("button") }),
      browse("scroll_down"),
    ),
  });
  const { stdout } = await run(["run", "Greet does nothing", "--yes", "--json"], { env: { TMPDIR: temp } });

  const results = finishedItems(jsonEvents(stdout)).filter((item) => item.type === "tool");
  expect(results.filter(({ status }) => status !== "done")).toEqual([]);
  const [, opened, broken, , , , , fixed, scrolled] = results;
  expect(opened?.text).toMatch(/Not loaded:.*\.axleignore keeps own\.js/s);
  expect(broken?.text).toMatch(/error: Uncaught TypeError.*app\.js:2/s);
  expect(fixed?.text).toContain("Hello, Zoë");
  expect(fixed?.text).not.toContain("TypeError");
  expect(scrolled?.text).toMatch(/scrolled [1-9]/);

  const screenshot = new Bun.Image(Buffer.from(fixed?.images?.[0]?.data ?? "", "base64"));
  expect(await screenshot.metadata()).toMatchObject({ width: 900, height: 600 });
  expect(model.requests.at(-1)?.raw).toContain("data:image/jpeg");
  expect(model.requests.at(-1)?.raw).not.toContain("LEAK");
  expect(readdirSync(temp).filter((name) => name.startsWith("axle-browser"))).toEqual([]);
}, 120_000);

test("the browser reaches no host and no file without consent", async () => {
  const other = startSite({ "/": "<h1>Elsewhere</h1>" });
  const site = startSite({
    "/": `<a href="/away">Away</a><img src="${other.url}/pixel"><script>new WebSocket("ws://${other.host}/socket")</script>`,
    "/away": () => Response.redirect(other.url),
  });
  const outside = join(tempFolder({ "far.html": "LEAK" }), "far.html");
  const { serve, model } = await setUp({
    modelConfig: { capabilities: ["tool_use"] },
    script: steps(
      browse("launch", { url: site.url }),
      (element) => browse("click", { element: element("link") }),
      (element) => browse("click", { element: element("link") }),
      browse("launch", { url: outside }),
      browse("close"),
      browse("reload"),
    ),
  });
  const client = await serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "go" });

  const answers = [
    [site.host, "allow"],
    [other.host, "deny"],
    [other.host, "allow"],
    ["far.html", "allow"],
    ["far.html", "deny"],
  ] as const;
  for (const [named, decision] of answers) {
    const { approvalId, subject } = await client.next("approval.requested");
    expect(subject).toContain(named);
    if (named === other.host) expect(other.requested).toEqual([]);
    await client.request("approval/answer", { taskId, approvalId, decision });
  }
  await client.next("turn.completed");

  const [opened, refused, followed, file, , closed] = client.items().filter((item) => item.type === "tool");
  expect(opened?.text).toContain(`${other.host} is not allowed yet`);
  expect(refused?.text).toContain("The user denied");
  expect(followed?.text).toContain('heading "Elsewhere"');
  expect(file?.status).toBe("denied");
  expect(closed?.text).toContain("No browser is open");
  expect(model.requests.at(-1)?.raw).not.toMatch(/data:image|LEAK/);
}, 120_000);

test("cancelling ends a browser whose page loops", async () => {
  const looping = Promise.withResolvers<void>();
  const site = startSite({
    "/": '<script>const r = new XMLHttpRequest(); r.open("GET", "/now", false); r.send(); for (;;);</script>',
    "/now": () => {
      looping.resolve();
      return new Response();
    },
  });
  const client = await (await setUp({ script: [browse("launch", { url: site.url })] })).serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "go", yes: true });
  await looping.promise;
  await client.request("turn/cancel", { taskId });
  expect((await client.next("turn.completed")).status).toBe("cancelled");
  expect(client.items().find((item) => item.type === "tool")?.status).toBe("cancelled");
}, 60_000);
