import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";
import { startSite } from "../../scripts/testing/web-site.ts";

async function expander(options: Parameters<typeof setUp>[0]) {
  const { serve, workspace, home } = await setUp({ ...options, fromSource: true });
  const client = await serve();
  const expand = async (text: string) => {
    const { items, warnings } = await client.request("context/expand", { text });
    return [...items.map(({ content }) => content), ...warnings].join("|");
  };
  return { expand, workspace, home };
}

test("a mention may name lines, and is found among the punctuation of a sentence", async () => {
  const { expand } = await expander({ files: { "a.txt": "1\n2\n3\n", "c(1)": "c" } });
  const cases = {
    "@a.txt:2-9": "2\n3",
    "see @a.txt#L1-L2.": "1\n2",
    "(@a.txt:3:7)": "3",
    "@a.txt:4": "@a.txt:4: a.txt was not attached: it ends at line 3.",
    "@a.txt's end": "1\n2\n3\n",
    "请看，@a.txt。谢谢": "1\n2\n3\n",
    "(see @c(1)).": "c",
    "@src/gone.ts:3": "@src/gone.ts:3 is no file here, so it stays text.",
  };
  for (const [text, expected] of Object.entries(cases)) expect(await expand(text), text).toBe(expected);
});

test("@diff reads each file in its own encoding and line ends", async () => {
  const { expand, workspace } = await expander({
    files: { "é.txt": "", "new.txt": "a\r\nb\r\n", "z.txt": "" },
  });
  const git = (...args: string[]) => execFileSync("git", args, { cwd: workspace });
  git("init", "--quiet");
  writeFiles(workspace, {
    "é.txt": Buffer.from("La crème brûlée est déjà prête.\n", "latin1"),
    "z.txt": "naïve\n",
  });
  git("add", "é.txt", "z.txt");

  const patch = await expand("@diff");
  for (const part of ["+++ b/é.txt", "+La crème brûlée", "+naïve", "\n+a\n+b\n"])
    expect(patch).toContain(part);
});

test("one file full of matches does not crowd the others out of @search", async () => {
  const config = { context: [{ provider: "search", params: { maxResults: 3 } }] };
  const { expand } = await expander({ files: { "a.log": "okapi\n".repeat(9), "z.ts": "okapi" }, config });
  expect(await expand("@search:okapi")).toMatch(/^a\.log\n1: okapi\n2: okapi\nz\.ts\n1: okapi/);
});

test("an ignore file in the user's home does not hide the copies of @docs", async () => {
  const site = startSite({ "/": "<p>Set max_backoff to cap the delay.</p>" });
  const { expand, home } = await expander({ config: { docs: [{ name: "Lib", startUrl: site.url }] } });
  writeFiles(dirname(home), { ".axleignore": ".axle/\n" });
  expect(await expand("@docs:backoff")).toContain("Set max_backoff");
});
