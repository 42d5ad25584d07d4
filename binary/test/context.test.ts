import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { tempFolder } from "../../scripts/testing/temp-folder.ts";

test("@file ranks names above paths, and leaves out ignored and secrets files", async () => {
  const names = [
    "cart/index.js",
    "src/Cart.js",
    "src/cart-view.js",
    "src/chart.js",
    "out/cart.js",
    "own/cart.js",
    "cart.pem",
    "b.js",
  ];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, ""])),
    ".gitignore": "out/\n",
    ".axleignore": "own/\n",
  };
  const { serve, workspace } = await setUp({ files });
  execFileSync("git", ["init", "--quiet"], { cwd: workspace });

  const { choices } = await (await serve()).request("context/search", { provider: "file", query: "cart" });
  expect(choices.map(({ id }) => id)).toEqual([
    "src/Cart.js",
    "src/cart-view.js",
    "cart/index.js",
    "src/chart.js",
  ]);
});

test("an attached file is decoded, bounded and free of keys, and unsaved text wins", async () => {
  const files = {
    "wide.txt": Buffer.from("\ufeffgrüße\r\n", "utf16le"),
    "long.txt": "a line\n".repeat(50_000),
    "notes.txt": `key: ${TEST_KEY}`,
    "open.txt": "saved",
  };
  const client = await (await setUp({ files })).serve({
    "host/readUnsaved": ({ path }) => (path.endsWith("open.txt") ? { text: "unsaved" } : null),
  });
  const content = async (input: string) =>
    (await client.request("context/resolve", { provider: "file", input })).items[0]?.content;

  expect(await content("wide.txt")).toContain("grüße");
  expect(await content("long.txt")).toMatch(/a line\n\[Cut here\. 2500\d\d more/);
  expect(await content("notes.txt")).not.toContain(TEST_KEY);
  expect(await content("open.txt")).toBe("unsaved");
});

test("what cannot be attached is refused with its cause", async () => {
  const files = {
    ".env": "A=1",
    "a.bin": new Uint8Array([0, 1, 2, 0, 0, 255]),
    ".axleignore": "own.txt",
    "own.txt": "",
  };
  const { serve, workspace } = await setUp({ files });
  symlinkSync(join(tempFolder({ "far.txt": "far" }), "far.txt"), join(workspace, "link.txt"));
  const client = await serve();

  const causes = {
    ".env": "secrets",
    "a.bin": "not text",
    "own.txt": "ignore file",
    "link.txt": "outside",
    gone: "does not exist",
  };
  for (const [input, cause] of Object.entries(causes)) {
    await expect(client.request("context/resolve", { provider: "file", input })).rejects.toThrow(cause);
  }
  await expect(client.request("context/resolve", { provider: "selection" })).rejects.toThrow(
    "no context provider",
  );
});
