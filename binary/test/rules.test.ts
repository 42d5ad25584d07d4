import { rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { type Setting, setUp } from "../../scripts/testing/axle.ts";
import { tempFolder, writeFiles } from "../../scripts/testing/temp-folder.ts";

const read = (path: string) => ({ calls: [{ name: "read_file", args: { path } }] });
const systemOf = ({ model }: Setting, index = 0) =>
  String(model.requests.at(index)?.body.messages[0]?.content);
const count = (text = "", part: string) => text.split(part).length - 1;

async function session(axle: Setting) {
  const client = await axle.serve();
  const { taskId } = await client.request("task/create", {});
  async function say(text: string, context?: { name: string; path: string; content: string }[]) {
    await client.request("turn/start", { taskId, text, context });
    return client.next("turn.completed");
  }
  return { client, taskId, say };
}

test("rules from every place reach the system prompt, the most general first, with no trust", async () => {
  const axle = await setUp({
    script: ["Done."],
    config: { language: "Norwegian", rules: ["R-config"] },
    files: {
      "AGENTS.md": "R-agents",
      ".clinerules/01.md": "R-cline",
      ".clinerules/more/02.TXT": "R-nested",
      ".clinerules/aside.md": "---\npaths: []\n---\nNOT-aside",
      ".clinerules/workflows/ship.md": "NOT-workflow",
      ".continue/rules/a.md": "---\r\nname: A\r\nglobs: *.py\r\nalwaysApply: true\r\n---\r\nR-continue",
      ".axle/rules/a.md": Buffer.from("\ufeffR-axle é", "utf16le"),
    },
  });
  writeFiles(dirname(axle.home), {
    "Documents/Cline/Rules/a.md": "G-cline",
    ".continue/rules/a.md": "G-continue",
    ".axle/rules/a.md": "G-axle",
  });
  expect((await axle.run(["run", "hi"])).code).toBe(0);

  expect(
    systemOf(axle)
      .match(/Norwegian|\b(R|G|NOT)-\w+( é)?/g)
      ?.join(" "),
  ).toBe("Norwegian R-config G-cline G-continue G-axle R-agents R-cline R-nested R-continue R-axle é");
});

test("a rule for certain files joins once, when such a file is read, edited, attached or named", async () => {
  const axle = await setUp({
    script: [
      read("a.txt"),
      read("src/deep/a.ts"),
      read("src/b.ts"),
      { calls: [{ name: "write_to_file", args: { path: "docs/new.md", content: "x" } }] },
      "Done.",
      "Done.",
    ],
    config: { permissions: { level: "auto" } },
    files: {
      ".clinerules/ts.md": '---\npaths:\n  - "src/**/*.{ts,tsx}"\n---\nR-ts',
      ".continue/rules/react.md": '---\nglobs: ["*.ts", "!**/deep/**"]\nregex: "^import React"\n---\nR-react',
      ".axle/rules/docs.md": "---\nglobs: docs/\n---\nR-docs",
      ".axle/rules/css.md": "---\nglobs: *.css, *.scss\n---\nR-css",
      "src/AGENTS.md": "R-src",
      "lib/AGENTS.md": "R-lib",
      "lib/x.js": "",
      "a.txt": "a",
      "src/deep/a.ts": "import React",
      "src/b.ts": "import React",
    },
  });
  const { client, taskId, say } = await session(axle);
  await say("go");
  await say("see lib/x.js.", [{ name: "a", path: join(axle.workspace, "ui/a.scss"), content: "a{}" }]);

  const news = axle.model.requests.map((_, at) => axle.lastSent(at).match(/R-\w+/g) ?? []);
  expect(news).toEqual([[], [], ["R-ts", "R-src"], ["R-react"], ["R-docs"], ["R-css", "R-lib"]]);
  expect(systemOf(axle, -1)).not.toContain("R-");
  const { rules } = await client.request("rule/list", { taskId });
  expect(rules.find(({ name }) => name === "ts")?.active).toBe("Joined with src/deep/a.ts");
  expect(rules.filter(({ active }) => active)).toHaveLength(6);
});

test("a rule that changes, goes or is switched off is appended, and the prefix stays", async () => {
  const axle = await setUp({
    script: () => "Done.",
    files: { ".clinerules": "Use tabs.", "AGENTS.md": "Be brief.", ".axle/rules/x.md": "Sign it." },
  });
  const { client, say } = await session(axle);
  await say("one");
  writeFiles(axle.workspace, { ".clinerules": "Use spaces." });
  rmSync(join(axle.workspace, ".axle"), { recursive: true });
  await client.request("rule/switch", { id: join(axle.workspace, "AGENTS.md"), enabled: false });
  await say("two");
  await say("three");

  const [first, second] = axle.model.requests.map(({ body }) => body.messages);
  expect(second?.slice(0, 2)).toEqual(first);
  expect(axle.lastSent(1)).toMatch(/replaces.*Use spaces.*"AGENTS.md" no longer.*x.md" no longer/s);
  expect(axle.lastSent(2)).toBe("three");
  expect(axle.read("AGENTS.md")).toBe("Be brief.");
});

test("a rule that joined, and the plan, are in the first request after each compaction, once", async () => {
  const todos = [{ text: "Mend the fence", status: "in_progress" }];
  const steps = [read("src/a.ts"), { calls: [{ name: "update_todos", args: { todos } }] }];
  const axle = await setUp({
    script: ({ body }, index) => (body.tools ? (steps[index] ?? "Filler. ".repeat(2000)) : "Notes."),
    files: { "AGENTS.md": "R-root", "src/AGENTS.md": "R-src", "src/a.ts": "a" },
  });
  const { client, taskId, say } = await session(axle);
  for (const round of [1, 2]) {
    await say("more");
    await client.request("task/compact", { taskId });
    await client.next("turn.completed");
    await say(`after ${round}`);

    const { raw } = axle.model.requests.at(-1) ?? {};
    expect(raw).toContain("<notes>");
    expect(["R-root", "R-src", "[>] Mend the fence"].map((part) => count(raw, part))).toEqual([1, 1, 1]);
  }
});

test("links to secrets or out of the workspace, and files that are no rules, are named and left out", async () => {
  const outside = tempFolder({ "notes.md": "LEAK-outside" });
  const axle = await setUp({
    script: ["Done."],
    modelConfig: { contextLength: 20_000 },
    files: {
      ".env": "LEAK-env",
      ".git/config": "LEAK-git",
      ".clineignore": "private.md",
      "private.md": "LEAK-ignored",
      "CLAUDE.md": "R-linked",
      ".clinerules/huge.md": "x".repeat(300_000),
      ".clinerules/long.md": "Long. ".repeat(20_000),
      ".clinerules/short.md": "R-short",
      ".clinerules/regex.md": "---\nregex: '('\n---\nLEAK-regex",
    },
  });
  const links = {
    env: "../.env",
    git: "../.git/config",
    ignored: "../private.md",
    out: join(outside, "notes.md"),
  };
  for (const [name, target] of Object.entries(links))
    symlinkSync(target, join(axle.workspace, `.clinerules/${name}.md`));
  symlinkSync("CLAUDE.md", join(axle.workspace, "AGENTS.md"));
  const { code, stderr } = await axle.run(["run", "hi"]);

  expect(code).toBe(0);
  expect(systemOf(axle).match(/(LEAK|R)-\w+/g)).toEqual(["R-linked", "R-short"]);
  expect(systemOf(axle).length).toBeLessThan(23_000);
  for (const name of [...Object.keys(links), "huge", "regex"])
    expect(stderr).toContain(`${name}.md is left out`);
  expect(stderr).toContain("cut: .clinerules/long.md");
});

test("a rule's regex cannot hold the core, nor tell the model what a secret holds", async () => {
  const axle = await setUp({
    script: [read("a.txt"), "Done."],
    files: {
      ".axle/rules/slow.md": "---\nregex: '(.*)*(.*)*zz'\n---\nR-slow",
      ".axle/rules/spy.md": "---\nregex: KEY=a\n---\nR-spy",
      "a.txt": "a line of quite ordinary text, and then some more\n".repeat(4000),
      "prod.env": "KEY=abc",
    },
  });
  expect((await axle.run(["run", "leave prod.env alone"])).code).toBe(0);
  expect(axle.model.requests[1]?.raw).not.toMatch(/R-(slow|spy)/);
});

test("a skill costs its description, and its files are read without asking", async () => {
  const folder = "~/.axle/skills/deploy";
  const axle = await setUp({
    script: [`${folder}/SKILL.md`, `${folder}/docs/aws.md`, `${folder}/.env`, `${folder}/link.md`].map(read),
    files: { ".continue/rules/sql.md": "---\nalwaysApply: false\ndescription: For SQL\n---\nBODY-sql" },
  });
  writeFiles(axle.home, {
    "skills/deploy/SKILL.md": "---\nname: deploy\ndescription: Use for: releases\n---\nBODY-deploy",
    "skills/deploy/docs/aws.md": "BODY-aws",
    "skills/deploy/.env": "LEAK",
  });
  symlinkSync("../../config.yaml", join(axle.home, "skills/deploy/link.md"));
  await axle.run(["run", "hi"]);

  expect(systemOf(axle)).toContain(
    `- deploy (${join(axle.home, "skills/deploy/SKILL.md")}): Use for: releases`,
  );
  expect(systemOf(axle)).toContain("- sql (.continue/rules/sql.md): For SQL");
  expect(systemOf(axle)).not.toContain("BODY");
  const results = [1, 2, 3, 4].map((at) => /BODY-\w+|denied/.exec(axle.lastSent(at))?.[0]);
  expect(results).toEqual(["BODY-deploy", "BODY-aws", "denied", "denied"]);
});

test("workflows, invokable rules and skills are slash commands", async () => {
  const axle = await setUp({
    script: () => "Done.",
    files: {
      ".clinerules/workflows/ship.md": "Tag and push.",
      ".continue/rules/x.md": "---\nname: Check it\ninvokable: true\n---\nCheck {{{ input }}} twice.",
      ".claude/skills/pdf/SKILL.md": "---\ndescription: PDFs\n---\nUse qpdf.",
    },
  });
  writeFiles(dirname(axle.home), { "Documents/Cline/Workflows/ship.md": "The global one." });
  const { say } = await session(axle);
  for (const text of ["/ship v2", "/Check-it a.ts", "/pdf", "/ship.md"]) await say(text);

  expect([0, 1, 2, 3].map((at) => axle.lastSent(at))).toEqual([
    "Tag and push.\n\nv2",
    "Check a.ts twice.",
    "Follow this skill, from .claude/skills/pdf/SKILL.md:\n\nUse qpdf.",
    "Tag and push.",
  ]);
});
