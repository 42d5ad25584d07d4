import { expect, test } from "vitest";
import { openGui, screenshot } from "../../scripts/testing/browser.ts";
import { button, conversation, runs, shows } from "./page.ts";

const fence = (info: string, code: string): string => `\`\`\`${info}\n${code}\n\`\`\``;

test("HTML, script links and remote images stay text, and nothing is fetched", async () => {
  let text = "";
  const { page, send, web } = await openGui({ script: () => text });
  // The page's own server, which the policy would let through: only the renderer can hold these back.
  const bait = new URL("/bait", web.url).href;
  text = [
    `<img src="${bait}" onerror="document.title='run'"><script>document.title='run'</script>`,
    `[click](javascript:alert(1)) [data](data:text/html,x) ![pixel](${bait}) \u001b[31mred`,
    `$$\\includegraphics{${bait}} \\href{javascript:alert(1)}{x}$$`,
    fence("mermaid", `flowchart LR\n A@{ img: "${bait}" }`),
    fence("mermaid", `flowchart LR\n A["<img src='${bait}'>"]`),
    fence("mermaid", `flowchart LR\n A --> B\n click A "javascript:alert(1)"`),
    fence("mermaid", "no such diagram"),
  ].join("\n\n");
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));

  await send("go");
  await shows(page, "<script>document.title='run'</script>");
  await page.getByRole("img", { name: /A diagram/ }).waitFor();
  await page.getByText("The diagram was not drawn").nth(2).waitFor();
  await page.locator(".katex").waitFor();

  expect(fetched.filter((url) => !/^(data:|blob:)|\/(assets\/|diagram\.html$)/.test(url))).toEqual([]);
  expect(await conversation(page).locator("a").allTextContents()).toEqual(["Image: pixel"]);
  expect(await page.title()).not.toBe("run");
});

test("Markdown is drawn, prices are not formulas, and code can be copied", async () => {
  const text = [
    "## Plan\n\nIt costs $5 and $10 &amp; tax, as $x^2$ shows.\n\n- [x] done\n- [ ] to do\n\n1. one\n2. two\n\n> A quote",
    fence("py", "def add(a, b):\n    return a + b  # <sum>"),
    fence("mermaid", "sequenceDiagram\n  GUI->>Core: turn/start\n  Core-->>GUI: task/event"),
  ].join("\n\n");
  const { page, send } = await openGui({ width: 300, script: [text] });
  const complaints: string[] = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await send("go");
  await shows(page, "It costs $5 and $10 & tax");
  await page.locator("span[style*=keyword]", { hasText: "return" }).waitFor();
  await page.getByRole("img", { name: /A diagram/ }).waitFor();
  await page.locator(".katex").waitFor();
  await screenshot(page, "markdown");
  expect(complaints).toEqual([]);

  await button(page, "Copy code").first().click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    "def add(a, b):\n    return a + b  # <sum>",
  );
  expect(await page.getByRole("button", { name: /Insert|Apply/ }).count()).toBe(0);
});

test("an approval spells out characters that would disguise a command", async () => {
  const { page, send } = await openGui({ script: [runs("touch a\u202etxt.sh")] });
  await send("go");
  expect(await page.getByRole("group", { name: "Proposed action" }).textContent()).toBe(
    "touch a‹U+202E›txt.sh",
  );
});
