import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { finishedItems, jsonEvents, type Setting, setUp, TEST_KEY } from "../../scripts/testing/axle.ts";
import { writeFiles } from "../../scripts/testing/temp-folder.ts";

function repository({ workspace, env }: Setting): (...args: string[]) => void {
  const git = (...args: string[]): void => {
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
      cwd: workspace,
      env,
    });
  };
  git("init", "-qb", "main");
  git("add", "-A");
  git("commit", "-qm", "Begin the shop");
  return git;
}

test("/review attaches a branch's changes without ignored or secret files, and the chat shows what was typed", async () => {
  const files = { "a.js": "one\n", ".env": "A=1\n", "private/b.js": "b\n", ".axleignore": "private/\n" };
  const setting = await setUp({ script: () => "Fine.", files });
  const git = repository(setting);
  expect((await setting.run(["run", "/review mian"])).stderr).toContain('git knows no branch "mian"');

  git("checkout", "-qb", "work");
  writeFiles(setting.workspace, { "a.js": "two\n", ".env": "A=hush\n", "private/b.js": "hush\n" });
  git("commit", "-qam", "Change all");
  writeFiles(setting.workspace, { "new é.js": `three ${TEST_KEY}\n`, ".env.local": "B=hush\n" });

  const { stdout } = await setting.run(["run", "--json", "/review main the names"]);
  expect(finishedItems(jsonEvents(stdout))[0]).toMatchObject({
    type: "user",
    text: "/review main the names",
  });
  expect(setting.lastSent()).toMatch(
    /left out: 2.*-one\n\+two.*new é\.js \(untracked\)\n\+three.*left out: 1.*Review the attached.*the names$/s,
  );
  expect(setting.lastSent()).not.toMatch(/hush|sk-test|private\/b/);

  await setting.run(["run", "/commit"]);
  expect(setting.lastSent()).toMatch(/\+three.*Change all\nBegin the shop/s);
  expect(setting.lastSent()).not.toContain("+two");

  git("checkout", "-q", "main");
  await setting.run(["run", "/review work"]);
  expect(setting.lastSent()).toMatch(/Changes on work.*\+two/s);
});

test("/review runs no program that the repository's config names", async () => {
  const setting = await setUp({ script: ["Fine."], files: { "a.js": "one\n" } });
  repository(setting)("config", "core.fsmonitor", "touch ran");
  writeFiles(setting.workspace, { "a.js": "two\n" });

  await setting.run(["run", "/review"]);
  expect(setting.lastSent()).toContain("Not attached");
  expect(existsSync(join(setting.workspace, "ran"))).toBe(false);
});

test("the user's prompts take input, a model and context, and outrank the built-in ones", async () => {
  const setting = await setUp({ script: () => "Done.", files: { "a.js": "one\n" } });
  const model = (name: string) => ({ name, provider: "openai", model: name, apiBase: setting.model.url });
  const prompts = [
    {
      name: "Check types",
      prompt: "Check {{{ input }}} and {{ user }}.",
      model: "big",
      context: ["selection"],
    },
    { name: "test", description: "Mine", prompt: "Use my runner." },
  ];
  writeFiles(setting.home, {
    "config.yaml": JSON.stringify({ models: [model("small"), model("big")], prompts }),
  });
  const selection = { path: join(setting.workspace, "a.js"), text: "one", startLine: 1, endLine: 1 };
  const client = await setting.serve({ "host/selection": () => selection });
  const { taskId } = await client.request("task/create", {});
  const send = async (text: string) => {
    await client.request("turn/start", { taskId, text });
    await client.next("turn.completed");
    return `${setting.model.requests.at(-1)?.body.model}: ${setting.lastSent()}`;
  };

  const listed = (await client.request("prompt/list", {})).prompts;
  expect(listed.filter(({ name }) => name === "test")).toEqual([{ name: "test", description: "Mine" }]);
  expect(await send("/check-types $& it")).toMatch(/^big: .*\none\n.*Check \$& it and \{\{ user \}\}\.$/s);
  expect(await send("/test the cart")).toBe("small: Use my runner.\n\nthe cart");
  expect(await send("/explain")).toMatch(/\none\n.*Explain this/s);
  expect(await send("/usr/bin is missing")).toBe("small: /usr/bin is missing");
});

test("/commit leaves out a secrets file under its new name", async () => {
  const setting = await setUp({ script: ["Ok."], files: { ".env": "WORD=hush\n", "a.txt": "one\n" } });
  const git = repository(setting);
  git("mv", ".env", "settings.txt");
  writeFiles(setting.workspace, { "a.txt": "two\n" });
  git("add", "a.txt");
  await setting.run(["run", "/commit"]);

  expect(setting.lastSent()).toContain("+two");
  expect(setting.lastSent()).not.toContain("hush");
});
