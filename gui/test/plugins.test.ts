import { expect, test } from "vitest";
import { accessibilityFaults, openGui, screenshot } from "../../scripts/testing/browser.ts";

test("Settings installs a plugin, says why another fails, and deletes one", async () => {
  const { page } = await openGui({
    width: 300,
    files: {
      "greet.ts": `export default { name: "greet", hooks: { afterRun() {} },
        setup: (api) => api.registerCommand({ name: "hello", handler: () => "Hello" }) };`,
      "broken.ts": 'console.log("Looking for a token"); throw new Error("no token");',
    },
  });
  const button = (name: string) => page.getByRole("button", { name, exact: true });
  const install = async (source: string) => {
    await page.getByLabel("Path, git URL or npm name").fill(source);
    await button("Install plugin").click();
  };
  const list = page.getByRole("list", { name: "Plugins" });

  await button("Settings").click();
  await install("./missing");
  await page.getByText("there is no such file or folder").waitFor();
  await install("greet.ts");
  await list.getByText("/hello · afterRun").waitFor();
  await install("broken.ts");
  await list.getByText("did not load: no token").waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await screenshot(page, "plugins");
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 900, height: 600 });
  await list.scrollIntoViewIfNeeded();
  await screenshot(page, "plugins-wide");

  await button("Delete greet").click();
  await button("Delete").click();
  await list.getByText("/hello").waitFor({ state: "detached" });
});
