import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { setUp } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

const call = (name: string, args: object) => ({ calls: [{ name, args }] });
const miss = (path: string, search: string) =>
  call("replace_in_file", { path, edits: [{ search, replace: "x" }] });

test("no tool tells the model of an ignored or denied file, even under --yes", async () => {
  const { run, model, workspace } = await setUp({
    files: {
      ".clineignore": "*_payroll.ts\nvault/",
      "app_payroll.ts": "export function LEAK_one() {} // shared text",
      "app.ts": "export function open() {}",
      "vault/a.ts": "export function LEAK_two() {}",
      "diary/a.ts": "export function LEAK_three() {}",
    },
    config: { permissions: { deny: ["read_file(diary)"] } },
    script: [
      call("list_files", { path: ".", recursive: true }),
      call("search_files", { regex: "function" }),
      call("list_code_definition_names", { path: "." }),
      call("read_file", { path: "app_payroll.js" }),
      call("read_file", { path: "app.ts" }),
      miss("app.ts", "// shared text"),
      call("read_file", { path: "link" }),
      call("search_files", { regex: "function", path: "link" }),
      call("execute_command", { command: "cat *.ts" }),
      "Ok.",
    ],
  });
  symlinkSync("vault/a.ts", join(workspace, "link"));
  await run(["run", "go", "--yes"]);

  // Only a refusal, and the link, name one.
  expect(model.requests[6].raw.replace("link -> vault/a.ts", "")).not.toMatch(/payroll\.ts|vault|diary/);
  expect(model.requests[6].raw).toContain("function open");
  expect(model.requests).toHaveLength(10);
  expect(model.requests[9].raw).not.toContain("LEAK");
});

test("an edit that misses in a secrets file shows nothing of it before the user agrees", async () => {
  const { run, lastSent } = await setUp({
    files: { ".env": "DATABASE_PASSWORD=hunter22\n" },
    script: [miss(".env", "DATABASE_PASSWORD=hunter33"), "Ok."],
  });
  await run(["run", "go", "--permissions", "auto"]);
  expect(lastSent()).toMatch(/^The user denied/);
});

test("a rule that does not parse is a config error with its line, and nothing runs", async () => {
  const { run, home, model } = await setUp();
  writeFiles(home, {
    "config.yaml": "permissions:\n  deny:\n    - read_file(a)\n    - execute_command(rm *\n",
  });
  const { code, stderr } = await run(["run", "go", "--yes"]);
  expect([code, model.requests.length]).toEqual([2, 0]);
  expect(stderr).toMatch(/line 4: an entry of "deny" must be one tool with an optional pattern/);
});

test('"always" lasts into other processes, outside the workspace, and can be seen and removed', async () => {
  const touch = call("execute_command", { command: "touch made" });
  const { serve, run, lastSent, workspace } = await setUp({
    script: [touch, "Ok.", touch, "Ok.", touch, "Ok."],
  });
  const client = await serve();
  const { taskId } = await client.request("task/create", {});
  await client.request("turn/start", { taskId, text: "go" });
  const { approvalId } = await client.next("approval.requested");
  await client.request("approval/answer", { taskId, approvalId, decision: "always" });
  await client.next("turn.completed");

  await run(["run", "again"]);
  expect([lastSent(), readdirSync(workspace)]).toEqual([expect.stringContaining("Exit code 0"), ["made"]]);
  expect((await run(["trust", "--show"])).stdout).toContain("execute_command(touch made)");

  await run(["trust", "--forget", "execute_command(touch made)"]);
  await run(["run", "again"]);
  expect(lastSent()).toContain("denied");
});

test("a workspace's config holds after axle trust or --trust, until it changes, and --yes does not grant that", async () => {
  const config = "permissions:\n  deny: [read_file(a)]\n";
  const { run, lastSent, workspace } = await setUp({
    files: { ".axle/config.yaml": config, a: "text" },
    script: (_, index) => (index % 2 ? "Ok." : call("read_file", { path: "a" })),
  });
  const holds = async (...flags: string[]) => {
    const { stderr } = await run(["run", "go", "--yes", ...flags]);
    expect(stderr.match(/axle trust/g)?.length ?? 0).toBe(lastSent().includes("Refused") ? 0 : 1);
    return lastSent().includes("Refused");
  };

  expect(await holds()).toBe(false);
  expect((await run(["trust"])).stdout).toContain("deny: [read_file(a)]");
  expect(await holds()).toBe(true);

  writeFiles(workspace, { ".axle/config.yaml": `${config}# more\n` });
  expect([await holds(), await holds("--trust")]).toEqual([false, true]);
  expect(JSON.parse((await run(["trust", "--revoke", "--json"])).stdout).status).toBe("declined");
});
