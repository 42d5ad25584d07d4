import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";
import { smallServer, startRegistry } from "../../scripts/testing/mcp/servers.ts";

test("the MCP screen shows status and logs, switches and tries a tool, and shows a command before installing it", async () => {
  const mcpServers = [
    { name: "small", ...smallServer },
    { name: "absent", command: "no-such-program" },
    { name: "docs", url: "http://127.0.0.1:1/mcp", disabled: true },
  ];
  const { page, send, run, home } = await openGui({
    width: 300,
    config: { mcpServers, mcpRegistry: startRegistry() },
  });
  const button = (name: string) => page.getByRole("button", { name, exact: true });

  await send("/mcp");
  await page.getByText("Ready · 10 tools").waitFor();
  await page.getByText('The program "no-such-program" was not found').waitFor();
  await button("Details of small").click();
  await page.getByLabel("Auto-approve look").click();
  await page.getByLabel("write", { exact: true }).click();
  await page.getByRole("button", { name: "Try write", disabled: true }).waitFor();
  expect((await run(["mcp", "show", "small"])).stdout).toMatch(/look \(auto-approved.*\n *write \(off\)/);
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "mcp-narrow");

  await button("Try crash").click();
  await button("Run").click();
  await page.getByRole("dialog").getByText("It exited with code 3").waitFor();
  await page.keyboard.press("Escape");
  await button("Logs").click();
  await page.getByRole("dialog").getByText("out of cheese").waitFor();
  await page.keyboard.press("Escape");
  await button("Details of small").click();

  await page.setViewportSize({ width: 1000, height: 760 });
  await page.emulateMedia({ colorScheme: "dark" });
  await page.getByLabel("Find one in the MCP registry").fill("weather");
  await button("Search").click();
  await button("Install io.example/weather").waitFor();
  await screenshot(page, "mcp-wide");
  await button("Install io.example/weather").click();
  await page.getByRole("dialog").getByText("npx -y @example/weather@1.2.0").waitFor();
  await screenshot(page, "mcp-install");
  // To agree would run npx.
  expect(readFileSync(join(home, "config.yaml"), "utf8")).not.toContain("npx");

  await button("Cancel").click();
  await button("Add a server").click();
  await page.getByLabel("Name", { exact: true }).fill("typed");
  await page.getByLabel("Command or address").fill(`"${smallServer.command}" "${smallServer.args[0]}"`);
  await page.getByLabel("Environment variables").fill('REGION=north\n\nexport API_KEY="very-secret-value"');
  await button("Add").click();
  await page.getByRole("listitem").filter({ hasText: "typed" }).getByText("Ready").waitFor();
  const config = readFileSync(join(home, "config.yaml"), "utf8");
  expect(config).toMatch(/REGION: north\n *API_KEY: .*secrets\.MCP_/);
  expect(config).not.toContain("very-secret-value");
});
