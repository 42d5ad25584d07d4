import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import { decideTrust, hasTrust, isTrusted, trustOf } from "./trust.ts";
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
  decideTrust(home, root, true, trustOf(home, root).fingerprint);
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

test("a no is remembered, and a yes to something that has since changed is refused", () => {
  const [home, root] = [tempFolder(), tempFolder(FILES)];
  const { fingerprint } = trustOf(home, root);
  decideTrust(home, root, false, fingerprint);
  expect([trustOf(home, root).status, isTrusted(home, root)]).toEqual(["declined", false]);

  writeFiles(root, { ".axle/config.yaml": "other: 1" });
  expect(() => decideTrust(home, root, true, fingerprint)).toThrow("changed since it was shown");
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
