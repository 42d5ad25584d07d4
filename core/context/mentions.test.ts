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

test("@diff shows the changed lines of UTF-16 files, and leaves a binary file as git does", async () => {
  const wide = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  const files = { "a b.rc": wide("one\r\ndía\r\n"), "gone.rc": wide("old\r\n"), "c.bin": "\0\0\0a" };
  const { expand, workspace } = await expander({ files });
  const git = (...args: string[]) => execFileSync("git", args, { cwd: workspace });
  git("init", "--quiet");
  git("add", ".");
  git("-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "--quiet", "-m", "First");
  git("rm", "--quiet", "gone.rc");
  writeFiles(workspace, { "a b.rc": wide("one\r\n日本\r\n"), "c.bin": "\0\0\0b" });

  const patch = await expand("@diff");
  expect(patch).toContain("--- a/a b.rc\n+++ b/a b.rc\n@@ -1,2 +1,2 @@\n one\n-día\n+日本\n");
  expect(patch).toContain("+++ /dev/null\n@@ -1,1 +0,0 @@\n-old\n");
  expect(patch).toContain("Binary files a/c.bin and b/c.bin differ");
  expect(await expand("@commit:HEAD")).toContain("+one\n+día\n");
});

test("@code takes the method of the class that is named, among others of its name", async () => {
  const { expand } = await expander({
    files: {
      "a.ts":
        "class Sale extends Cart {\n  total() {\n    return 1;\n  }\n}\nclass Cart {\n  total() {\n    return 2;\n  }\n}\n",
      "b.py": "class Till:\n    def total(self):\n        return 3\n",
      "c.go": "package c\n\nfunc (b *Bill) total() int {\n\treturn 4\n}\n",
      "d.rs": "impl<T: Copy> Tab<T> {\n    fn total(&self) -> u8 {\n        return 5;\n    }\n}\n",
      "e.kt": "class Purse {\n    fun total(): Int {\n        return 6\n    }\n}\n",
    },
  });
  const names = ["Sale.total", "Cart.total", "Till.total", "Bill.total", "Tab::total", "Purse#total"];
  for (const [at, name] of names.entries())
    expect((await expand(`@code:${name}`)).match(/return \d/g), name).toEqual([`return ${at + 1}`]);
  expect(await expand("@code:Shop.total")).toContain('Nothing in the workspace defines "Shop.total"');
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
