import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { startSite } from "../../scripts/testing/web-site.ts";

const fetches = (url: string, offset?: number) => ({ calls: [{ name: "web_fetch", args: { url, offset } }] });

test("a page comes as Markdown in its own charset and in parts, and each limit is named", async () => {
  const page = `<meta charset="windows-1252"><title>Caf\xe9</title><nav>MENU</nav><p hidden><script>CODE</script>
    <h1>snake_case</h1><a href="b?x=1&amp;y=2">next</a><pre><code class="language-js">a &lt; b</code></pre>
    <table><tr><th>A<th>B<tr><td><td>2</table>`;
  const site = startSite({
    "/docs/a": () => new Response(Buffer.from(page, "latin1"), { headers: { "content-type": "text/html" } }),
    "/long": () => new Response(Array.from({ length: 9000 }, (_, at) => `line ${at}`).join("\n")),
    "/bomb": () =>
      new Response(Bun.gzipSync(Buffer.alloc(11 * 1024 * 1024)), { headers: { "content-encoding": "gzip" } }),
    "/loop": ({ url }) => Response.redirect(url),
    "/file": () => new Response(null, { status: 302, headers: { location: "file:///notes.txt" } }),
  });
  const { run, lastSent } = await setUp({
    script: [
      ...["/docs/a", "/long", "/bomb", "/loop", "/file"].map((path) => fetches(site.url + path)),
      fetches(`${site.url}/long`, 80_000),
      "Ok.",
    ],
  });
  await run(["run", "go", "--yes"]);

  expect(lastSent(1)).toBe(
    `Café\n${site.url}/docs/a\n\n# snake_case\n\n[next](${site.url}/docs/b?x=1&y=2)\n\n\`\`\`js\na < b\n\`\`\`\n\n| A | B |\n| --- | --- |\n|  | 2 |`,
  );
  expect(lastSent(2)).toMatch(/line 0\n.*Go on with offset=\d+/s);
  expect(lastSent(3)).toContain("over 10 MB");
  expect(lastSent(4)).toContain("more than 10 times");
  expect(lastSent(5)).toContain("redirects to a file: address");
  expect(lastSent(6)).toMatch(/line 8999$/);
});

test("a host is asked about before it gets a request, after a redirect too", async () => {
  const second = startSite({ "/": "<p>Arrived</p>" });
  const first = startSite({
    "/": ({ url }) => Response.redirect(`${url}on`),
    "/on": () => Response.redirect(second.url),
  });
  const { serve, lastSent } = await setUp({ script: [fetches(first.url), fetches(first.url), "Ok."] });
  const client = await serve();
  const { taskId } = await client.request("task/create", { mode: "plan" });
  await client.request("turn/start", { taskId, text: "go" });

  for (const [site, decision] of [
    [first, "always"],
    [second, "deny"],
    [second, "allow"],
  ] as const) {
    const { approvalId, rules } = await client.next("approval.requested");
    expect(rules).toEqual([`web_fetch(${site.host})`]);
    expect(site.requested).toEqual([]);
    await client.request("approval/answer", { taskId, approvalId, decision });
  }
  await client.next("turn.completed");
  expect(client.items().flatMap((item) => (item.type === "tool" ? item.status : []))).toEqual([
    "denied",
    "done",
  ]);
  expect(lastSent()).toContain("Arrived");
});
