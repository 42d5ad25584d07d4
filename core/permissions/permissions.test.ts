import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";
import type { Verdict } from "./permissions.ts";
import { parseRule } from "./rule.ts";
import { forgetRule } from "./saved-rules.ts";
import { guarded } from "./test/guarded.ts";

const types = async (...verdicts: Promise<Verdict>[]) =>
  (await Promise.all(verdicts)).map(({ type }) => type).join(" ");
const AUTO = { level: "auto" } as const;

test("each level treats reads and edits as the manual says", async () => {
  const levels = [{ mode: "plan", yes: true }, {}, { permissions: AUTO }, { yes: true }] as const;
  const rows = levels
    .map(guarded)
    .map(({ read, edit }) => types(read("a"), edit("a"), read(".env"), edit("../a")));
  expect(await Promise.all(rows)).toEqual([
    "allow deny allow deny",
    "allow ask ask ask",
    "allow allow ask ask",
    "allow allow allow allow",
  ]);
});

test.skipIf(process.platform === "win32")(
  "a path is judged by where its links lead, even to nothing yet",
  async () => {
    const away = tempFolder({ "inner/x": "" });
    const { root, read, edit } = guarded({
      files: { ".env": "", "src/a": "", "tools/hooks/x": "", ".git/HEAD": "" },
      permissions: AUTO,
    });
    const links = {
      notes: ".env",
      away: join(away, "inner"),
      dangling: join(away, "new/file"),
      through: "away/../new",
      hook: ".git/config",
      near: "src",
      loop: "loop",
      ".git/hooks": "../tools/hooks",
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));

    expect(
      await types(read("notes"), read("away/x"), edit("away/new"), edit("dangling"), edit("through")),
    ).toBe("ask ask ask ask ask");
    expect(await types(edit("hook"), edit("tools/hooks/pre-commit"))).toBe("ask ask");
    expect(await types(edit("near/new"), read("loop"))).toBe("allow allow");

    symlinkSync(root, join(away, "project"));
    expect(await types(guarded({ root: join(away, "project") }).read("src/a"))).toBe("allow");
  },
);

test.each([
  ".axle/config.yaml",
  ".axle/hooks/start",
  ".AXLE/Config.yaml",
  ".git/hooks/pre-commit",
  ".git/config",
  "vendor/lib/.git/config",
  ".git./config",
  ".continue/config.json",
  ".clinerules/hooks/TaskStart",
  ".vscode/tasks.json",
  ".clineignore",
  "hidden.txt",
])('an edit of %s asks in auto, whatever the rules allow, and offers no "always"', async (path) => {
  const files = { ".axleignore": "!include hidden.txt", "hidden.txt": "x" };
  const { edit } = guarded({ files, permissions: { ...AUTO, allow: ["*", `write_to_file(${path})`] } });
  expect(await edit(path)).toMatchObject({ type: "ask", rules: [] });
});

test("the home asks even inside the workspace, except for the logs of commands", async () => {
  const root = tempFolder();
  const { read, edit } = guarded({ root, home: join(root, "state"), permissions: AUTO });
  expect(
    await types(read("state/axle.db"), edit("state/config.yaml"), edit("state/logs/commands/a.log")),
  ).toBe("ask ask ask");

  const apart = guarded();
  expect(
    await types(
      apart.read(join(apart.home, "logs/commands/a.log")),
      apart.read(join(apart.home, "secrets.json")),
    ),
  ).toBe("allow ask");
});

test("deny outranks ask, and ask outranks allow; a rule for reading holds for editing too", async () => {
  const permissions = {
    allow: ["write_to_file"],
    ask: ["write_to_file(*.sql)"],
    deny: ["search_files(db/prod)", "Replace_In_File(*.lock)"],
  };
  const { read, edit } = guarded({ permissions });
  expect(
    await types(
      edit("a.ts"),
      edit("db/a.SQL"),
      edit("db/prod/a.sql"),
      read("DB/prod/x/y"),
      edit("x/a.lock"),
      read("a.lock"),
    ),
  ).toBe("allow ask deny deny deny allow");
});

test("a broad rule opens neither secrets nor other folders, and one that names them does", async () => {
  const away = tempFolder();
  const broad = guarded({ permissions: { allow: ["read_file", "write_to_file(**)"] } });
  expect(await types(broad.read(".env"), broad.read(`${away}/a`), broad.edit(`${away}/a`))).toBe(
    "ask ask ask",
  );

  const named = guarded({ permissions: { allow: ["read_file(.env*)", `read_file(${away}/**)`] } });
  expect(await types(named.read(".env.test"), named.read(`${away}/a`), named.read(`${away}/.env`))).toBe(
    "allow allow ask",
  );
});

test('"always" covers one file in one workspace, until it is forgotten', async () => {
  const { root, home, edit, remember } = guarded();
  const rule = "write_to_file(./[id].tsx)";
  expect(await edit("[id].tsx")).toMatchObject({ rules: [rule] });
  await remember([rule]);

  expect(await types(edit("[id].tsx"), guarded({ root, home }).edit("[id].tsx"))).toBe("allow allow");
  expect(await types(edit("i.tsx"), edit("app/[id].tsx"), guarded({ home }).edit("[id].tsx"))).toBe(
    "ask ask ask",
  );
  forgetRule(home, root, rule);
  expect(await types(edit("[id].tsx"))).toBe("ask");
});

test("an external tool asks until a rule allows it, and plan mode admits only a read-only one", async () => {
  const call = (options: Parameters<typeof guarded>[0], readOnly = false) =>
    guarded(options).judge("use_mcp_tool", { kind: "external", subject: "docs/search", readOnly });
  const permissions = { allow: ["use_mcp_tool(docs/*)"] };

  expect(await call({ permissions: AUTO }, true)).toMatchObject({
    type: "ask",
    rules: ["use_mcp_tool(docs/search)"],
  });
  expect(
    await types(
      call({ permissions }),
      call({ permissions, mode: "plan" }),
      call({ permissions, mode: "plan" }, true),
      call({ permissions: { deny: ["use_mcp_tool"] }, yes: true }),
    ),
  ).toBe("allow deny allow deny");
});

test("an ignore file takes effect in the middle of a turn, under --yes too", async () => {
  const { root, read, edit } = guarded({ yes: true });
  expect(await types(read("a.csv"))).toBe("allow");
  writeFiles(root, { ".continueignore": "*.csv" });
  expect(await types(read("a.csv"), edit("a.csv"))).toBe("deny deny");
});

test.each([
  "",
  "execute_command(ls",
  "execute_command()",
  "git status",
  "(ls)",
  "a(b), c(d)",
  "read_file(*.{pem,key})",
])("%j is not a rule", (text) => expect(parseRule(text)).toHaveProperty("fault"));

test("a rule for a tool that does not exist is pointed out", () => {
  expect(guarded({ permissions: { deny: ["Bash(rm *)", "list_files(a)", "unsandboxed"] } }).warnings).toEqual(
    [expect.stringContaining("Bash(rm *) names no tool")],
  );
});

test.each([
  ["a.test", "a.test:8443", "deny"],
  ["a.test:*", "a.test", "deny"],
  ["a.test:443", "a.test", "deny"],
  ["https://a.test/docs/*", "a.test", "deny"],
  ["a.test:3000", "a.test:3001", "ask"],
  ["b.test", "ok.test:8443", "ask"],
])("with %s denied and ok.test allowed, fetching from %s gives %s", async (denied, subject, type) => {
  const { judge } = guarded({
    permissions: { deny: [`web_fetch(${denied})`], allow: ["web_fetch(ok.test)"] },
  });
  expect((await judge("web_fetch", { kind: "external", subject, readOnly: true })).type).toBe(type);
});

test.each(["deny", "ask"])(
  "a %s rule holds back a reading tool by its own name, and no other",
  async (list) => {
    const { judge, read } = guarded({ permissions: { [list]: ["codebase_search"] } });
    expect((await judge("codebase_search", { kind: "read", path: "." })).type).toBe(list);
    expect((await read("a.txt")).type).toBe("allow");
  },
);
