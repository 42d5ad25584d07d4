import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";
import { startSite } from "../../scripts/testing/web-site.ts";
import { button, messageBox, shows } from "./page.ts";

test("each provider that needs no editor becomes a chip, and a screenshot shows in the chat", async () => {
  const issue = { number: 7, title: "Cart is empty", state: "open" };
  const site = startSite({
    "/": "<title>Prices</title><h1>Prices</h1><p>All prices include tax.</p><button>Buy</button>",
    "/search": () => Response.json({ results: [{ title: "Hit", url: "u" }] }),
    "/repos/o/r/issues": () => Response.json([issue]),
    "/repos/o/r/issues/7": () => Response.json(issue),
    "/own": () => Response.json([{ name: "Wiki page", content: "WIKI" }]),
  });
  const context = [
    { provider: "web", params: { service: "searxng", apiBase: site.url } },
    { provider: "issue", params: { repos: [{ owner: "o", repo: "r" }], apiBase: site.url } },
    { provider: "http", params: { url: `${site.url}/own` } },
  ];
  const { page, workspace, send, lastSent } = await openGui({
    width: 300,
    files: { "src/cart.ts": "export function total() {}\n" },
    config: { context, docs: [{ name: "Shop", startUrl: site.url }] },
    script: [{ calls: [{ name: "browser_action", args: { action: "launch", url: site.url } }] }, "Seen."],
  });
  for (const command of ["init -q", "add .", "-c user.name=T -c user.email=t@example.com commit -qm Start"])
    execFileSync("git", command.split(" "), { cwd: workspace });
  writeFiles(workspace, { "new.txt": "NEW" });

  const steps = [
    ["@folder:sr", "src/", "src/"],
    ["@code:tot", "total", "total"],
    ["@codebase:total", "Codebase", "cart.ts:1-1"],
    ["@search:total", "Search", "Search: total"],
    ["@diff", "Git diff", "Git diff"],
    ["@commit:", "Start", "Commit"],
    ["@tree", "File tree", "File tree"],
    ["@repo-map:", "Whole workspace", "Repository map"],
    [`@url:${site.url}`, "URL", "Prices"],
    ["@docs:tax", "Docs", "Docs: tax"],
    ["@web:tax", "Web search", "Web: tax"],
    ["@issue:cart", "Cart is empty", "#7 Cart is empty"],
    ["@http:tax", "HTTP", "Wiki page"],
  ] as const;
  await messageBox(page).fill("@");
  await page.getByRole("option", { name: "Git diff" }).waitFor();
  await screenshot(page, "context-menu");
  for (const [typed, option, chip] of steps) {
    await messageBox(page).fill(typed);
    await page.getByRole("option", { name: option }).first().click();
    await page.getByRole("button", { name: `Remove ${chip}` }).waitFor();
  }
  await screenshot(page, "context-chips");

  await send("Look");
  await button(page, "Allow").click();
  await shows(page, "Seen.");
  expect(lastSent(0).match(/<attachment /g)).toHaveLength(steps.length);
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "browser-screenshot");
  await page.setViewportSize({ width: 900, height: 600 });
  await page.emulateMedia({ colorScheme: "dark" });
  await screenshot(page, "browser-screenshot-wide");
  await page.getByRole("img", { name: "Result 1" }).click();
  await page.getByRole("dialog").getByRole("img").waitFor();
}, 120_000);
