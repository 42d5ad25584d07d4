import { chmodSync, linkSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { type FileTree, tempFolder } from "../../scripts/testing/temp-folder.ts";
import { editConfig } from "./edit-config.ts";
import { type ConfigChange, editYaml } from "./edit-yaml.ts";
import { loadConfig } from "./load-config.ts";

type Entry = Record<string, unknown>;
const models = (root: Entry) => root.models as [Entry, Entry, ...Entry[]];
const allow =
  (rule: string): ConfigChange =>
  (root) => {
    const permissions = (root.permissions ?? {}) as { allow?: string[] };
    root.permissions = { ...permissions, allow: [...(permissions.allow ?? []), rule] };
  };

const FILE = `# My settings
shared: &shared
    provider: openai   # the gateway
    apiBase: 'http://localhost:1/v1'

models:
# The quick one
-   <<: *shared
    name: a
    model: "small"    # for now
    roles: [ chat,   edit ]

# The slow one
-   name: b
    <<: *shared
    model: big
# That is all

permissions:
    deny:
    allow:
        - read_file  # harmless
`;

function setting(files: FileTree, continues: FileTree = {}) {
  const home = tempFolder(files);
  const source = { home, workspaceRoot: tempFolder(), continueHome: tempFolder(continues) };
  return { source, path: join(home, "config.yaml") };
}

test.each<[string, ConfigChange, string, string]>([
  [
    "a new rule",
    allow("execute_command(a: b)"),
    "# harmless\n",
    '# harmless\n        - "execute_command(a: b)"\n',
  ],
  ["a new value", (root) => Object.assign(models(root)[0], { model: "tiny" }), '"small"  ', "tiny  "],
  [
    "a flow list",
    (root) => Object.assign(models(root)[0], { roles: ["chat"] }),
    "[ chat,   edit ]",
    "[chat]",
  ],
  [
    "a blank key",
    (root) => Object.assign(root.permissions as Entry, { deny: ["x"] }),
    "deny:\n",
    "deny:\n      - x\n",
  ],
  ["an entry's first key", (root) => Object.assign(models(root)[1], { name: "no" }), "name: b", 'name: "no"'],
  [
    "a merged key",
    (root) => Object.assign(models(root)[1], { provider: "x" }),
    "big\n",
    "big\n    provider: x\n",
  ],
  ["a merged key that goes", (root) => delete models(root)[1].apiBase, "big\n", "big\n    apiBase: null\n"],
  ["a first key that goes", (root) => delete models(root)[1].name, "name: b\n    <<", "<<"],
])("%s changes only its own line", async (_, change, before, after) => {
  expect(await editYaml(FILE, "config.yaml", change)).toBe(FILE.replace(before, after));
});

test("the comments above a model move with it, and outlast it", async () => {
  const swapped = await editYaml(FILE, "c", (root) => void models(root).reverse());
  expect(swapped).toMatch(/# The slow one\n- {3}name: b[^#]*# The quick one\n- {3}<<: \*shared/);
  expect(await editYaml(FILE, "c", (root) => void models(root).pop())).toContain(
    "# The slow one\n# That is all",
  );
});

test("a change to an anchored model leaves the models that merge it as they were", async () => {
  const text = "models:\n  - &a\n    name: a\n    model: m\n  - <<: *a\n    name: b\n";
  const changed = await editYaml(text, "c", (root) => Object.assign(models(root)[0], { model: "n" }));
  expect(parse(changed, { merge: true }).models).toEqual([
    { name: "a", model: "n" },
    { name: "b", model: "m" },
  ]);
  await expect(editYaml(text, "c", (root) => void models(root).shift())).rejects.toThrow("break an anchor");
});

test("any text can be saved as a rule, in any layout", async () => {
  const layouts = [
    FILE,
    "",
    "# only words",
    "{}",
    "---\n",
    "permissions: {allow: [a]}",
    "permissions:\n  allow: []",
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...layouts),
      fc.string({ unit: "grapheme" }),
      fc.string(),
      async (text, a, b) => {
        const once = await editYaml(text, "c", allow(`${a}\n${b}`));
        const twice = await editYaml(once, "c", allow(b));
        expect(parse(twice).permissions.allow.slice(-2)).toEqual([`${a}\n${b}`, b]);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test.each<[string, (text: string) => Buffer]>([
  ["CRLF and a mark", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(text, "utf16le").swap16()],
  ["a legacy comment", (text) => Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from(text)])],
])("a file with %s stays so", async (_, encode) => {
  const { source, path } = setting({ "config.yaml": encode(FILE) });
  await editConfig(source, allow("read_file(é)"));
  expect(readFileSync(path)).toEqual(encode(`${FILE}        - read_file(é)\n`));
});

test.skipIf(process.platform === "win32")("links and the mode stay", async () => {
  const { source, path } = setting({ "dotfiles/axle.yaml": FILE });
  const real = join(source.home, "dotfiles/axle.yaml");
  chmodSync(real, 0o640);
  symlinkSync(real, path);
  linkSync(real, `${real}.twin`);
  await editConfig(source, allow("list_files"));
  expect([lstatSync(path).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o640]);
  expect(readFileSync(`${real}.twin`, "utf8")).toContain("- list_files");
});

test("saves at the same time all count", async () => {
  const { source } = setting({});
  const rules = ["read_file(a)", "read_file(b)", "read_file(c)", "read_file(d)"];
  await Promise.all(rules.map((rule) => editConfig(source, allow(rule))));
  expect((await loadConfig(source)).config.permissions.allow.sort()).toEqual(rules);
});

test("a broken file, or a change that would break it, is left alone", async () => {
  const broken = setting({ "config.yaml": "models: [\n" });
  await expect(editConfig(broken.source, allow("read_file"))).rejects.toThrow("line");
  const { source, path } = setting({ "config.yaml": FILE });
  await expect(editConfig(source, (root) => delete models(root)[0].model)).rejects.toThrow("has no model");
  expect([readFileSync(broken.path, "utf8"), readFileSync(path, "utf8")]).toEqual(["models: [\n", FILE]);
});

test.each([
  ["config.yaml", FILE],
  [
    "config.json",
    `{"models": [{"title": "a", "provider": "openai", "model": "m", "apiKey": "\${env:A_KEY}"}]}`,
  ],
])("a first save keeps the models of Continue's %s, and leaves that file as it is", async (name, text) => {
  const { source, path } = setting({}, { [name]: text, ".env": "A_KEY=from-continues-env" });
  const before = await loadConfig(source);
  await editConfig(source, allow("list_files"));

  const after = await loadConfig(source);
  expect([after.path, after.config.models]).toEqual([path, before.config.models]);
  expect(before.config.models).not.toEqual([]);
  expect(readFileSync(path, "utf8")).not.toContain("from-continues-env");
  expect(readFileSync(before.path, "utf8")).toBe(text);
  await expect(editConfig({ ...source, file: before.path }, allow("x"))).rejects.toThrow("never writes");
});
