import { rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { lookUp } from "../config/variables.ts";
import { decideTrust, hasTrust, isTrusted, trustOf } from "./trust.ts";
import { answerTrust, changedPackages, reviewTrust } from "./trust-review.ts";
import { recordPath } from "./workspace-records.ts";

const FILES = { ".axle/config.yaml": "permissions: {level: auto}", ".continue/config.json": "{}" };

test("a workspace that wants nothing is not asked, and nor is one that holds the home", () => {
  const [home, root, user] = [tempFolder(), tempFolder(), tempFolder({ ".axle/config.yaml": "models: []" })];
  expect([trustOf(home, root).status, isTrusted(home, root), hasTrust(home, root)]).toEqual([
    "unneeded",
    true,
    false,
  ]);
  expect(trustOf(join(user, ".axle"), user).status).toBe("unneeded");
});

test("trust lasts until a file changes or is added, and is for one folder only", () => {
  const [home, root] = [tempFolder(), tempFolder(FILES)];
  expect(isTrusted(home, root)).toBe(false);
  decideTrust(home, root, true);
  expect([hasTrust(home, root), isTrusted(home, tempFolder(FILES))]).toEqual([true, false]);

  rmSync(join(root, ".continue"), { recursive: true });
  expect(isTrusted(home, root)).toBe(true);

  writeFiles(root, { ".continue/config.json": '{"models": []}' });
  expect(isTrusted(home, root)).toBe(false);
  expect(trustOf(home, root)).toMatchObject({
    status: "undecided",
    wants: [{ changed: false }, { changed: true }],
  });
});

test("a no is remembered, and a yes to something that has since changed is refused", async () => {
  const [home, root] = [tempFolder(), tempFolder(FILES)];
  const { fingerprint } = await reviewTrust(home, root);
  await answerTrust(home, root, false, fingerprint);
  expect([trustOf(home, root).status, isTrusted(home, root)]).toEqual(["declined", false]);

  writeFiles(root, { ".axle/config.yaml": "other: 1" });
  await expect(answerTrust(home, root, true, fingerprint)).rejects.toThrow("changed since it was shown");
});

test("what is shown cannot hide a line from the reader", () => {
  const root = tempFolder({ ".axle/config.yaml": "a: 1\rb: \x1b[2K\u202e" });
  expect(trustOf(tempFolder(), root).wants[0]?.text).toBe("a: 1\nb: \ufffd[2K\ufffd");
});

test("a damaged record is an error that names it", () => {
  const [home, root] = [tempFolder(), tempFolder(FILES)];
  decideTrust(home, root, true);
  writeFileSync(recordPath(home, root, "trust.json"), "{");
  expect(() => isTrusted(home, root)).toThrow(/trust\.json.*Delete it/);
});

const agree = async (home: string, root: string) =>
  answerTrust(home, root, true, (await reviewTrust(home, root)).fingerprint);

test("a changed variable of .env waits for a new yes, while the others and the trust itself stay", async () => {
  const dotenv = (host: string) => ({
    ".env": `AXLE_TEST_URL=https://me:word@${host}/v1\nAXLE_TEST_K=private`,
  });
  const [home, root] = [tempFolder(), tempFolder({ ...FILES, ...dotenv("a.test") })];
  const look = () => lookUp(["AXLE_TEST_URL", "AXLE_TEST_K"], { home, workspaceRoot: root }, "axle");
  // As an early release recorded it, with no pins.
  decideTrust(home, root, true);
  expect((await look()).values.size).toBe(2);

  writeFiles(root, dotenv("b.test"));
  const { values, unreadable } = await look();
  expect([...values.keys()]).toEqual(["AXLE_TEST_K"]);
  expect(unreadable.get("AXLE_TEST_URL")).toContain("changed since you trusted it");
  expect(await reviewTrust(home, root)).toMatchObject({
    status: "trusted",
    wants: [{}, {}, { path: ".env", changed: true, text: "AXLE_TEST_URL=https://b.test…\nAXLE_TEST_K=…" }],
  });

  await agree(home, root);
  expect((await look()).values.get("AXLE_TEST_URL")).toContain("b.test");
});

test.each([".axle/plugins/p/node_modules", ".axle/plugins/_shared", ".axle/node_modules"])(
  "a change in %s holds back the plugin that could import it",
  async (folder) => {
    const code = (text: string) => ({ [`${folder}/m/index.js`]: text });
    const [home, root] = [
      tempFolder(),
      tempFolder({ ".axle/plugins/p/index.ts": "export {};", ...code("1") }),
    ];
    const changed = () => changedPackages(home, root, join(root, ".axle/plugins/p"));
    await agree(home, root);
    writeFiles(root, code("1"));
    expect(await changed()).toBeUndefined();

    writeFiles(root, code("2"));
    expect([await changed(), (await reviewTrust(home, root)).status]).toEqual([folder, "undecided"]);
    await agree(home, root);
    expect(await changed()).toBeUndefined();
  },
);

test("a .env that cannot be read is named as the cause of an unset variable", async () => {
  const [home, root] = [tempFolder(), tempFolder()];
  writeFileSync(join(root, ".env"), "AXLE_TEST_K=caf\u00e9", "latin1");
  await agree(home, root);
  const { unreadable } = await lookUp(["AXLE_TEST_K"], { home, workspaceRoot: root }, "axle");
  expect(unreadable.get("AXLE_TEST_K")).toMatch(/\.env: line 1 is not UTF-8/);
});

test("packages that are too large to check stop their plugin, and not the user's answer", async () => {
  const big = ".axle/plugins/p/node_modules/big";
  const [home, root] = [tempFolder(), tempFolder({ ".axle/plugins/p/index.ts": "export {};", [big]: "" })];
  truncateSync(join(root, big), 2 ** 30 + 1);
  expect((await agree(home, root)).status).toBe("trusted");
  await expect(changedPackages(home, root, join(root, ".axle/plugins/p"))).rejects.toThrow("or 1 GB");
});
